// The calls into Clp. Clp's own C interface lets exceptions through, which would abort the process.
// Each call here that can throw gives 0, or 1 if memory ran out, or 2 for any other exception.

#include <new>
#include <vector>

#include "ClpSimplex.hpp"

namespace {

// Perturb the costs whenever the simplex method stalls, as it does on these degenerate programs.
const int AUTOMATIC_PERTURBATION = 50;

template <class Call> int guarded(Call call) noexcept {
    try {
        call();
        return 0;
    } catch (const std::bad_alloc &) {
        return 1;
    } catch (...) {
        return 2;
    }
}

} // namespace

extern "C" {

int kecss_clp_new(ClpSimplex **model) {
    return guarded([&] {
        *model = new ClpSimplex();
        (*model)->setLogLevel(0);
        // All entries are small whole numbers.
        (*model)->scaling(0);
    });
}

void kecss_clp_delete(ClpSimplex *model) { delete model; }

int kecss_clp_add_columns(ClpSimplex *model, int count, const double *costs, const int *starts,
                          const int *rows, const double *values) {
    return guarded([&] {
        std::vector<double> lower(count, 0.0), upper(count, 1.0);
        model->addColumns(count, lower.data(), upper.data(), costs, starts, rows, values);
    });
}

int kecss_clp_add_rows(ClpSimplex *model, int count, const double *demands, const int *starts,
                       const int *columns, const double *values) {
    return guarded([&] {
        std::vector<double> upper(count, COIN_DBL_MAX);
        model->addRows(count, demands, upper.data(), starts, columns, values);
    });
}

int kecss_clp_delete_rows(ClpSimplex *model, int count, const int *rows) {
    return guarded([&] { model->deleteRows(count, rows); });
}

int kecss_clp_delete_columns(ClpSimplex *model, int count, const int *columns) {
    return guarded([&] { model->deleteColumns(count, columns); });
}

// Only `dual` is used: `initialSolve` installs a signal handler and shares a static between threads.
int kecss_clp_run(ClpSimplex *model, const double *lower, const double *upper, int most_pivots,
                  int *status, int *pivots) {
    return guarded([&] {
        model->chgColumnLower(lower);
        model->chgColumnUpper(upper);
        model->setPerturbation(AUTOMATIC_PERTURBATION);
        model->setMaximumIterations(most_pivots);
        model->dual(0);
        *status = model->status();
        *pivots = model->numberIterations();
    });
}

int kecss_clp_set_basis(ClpSimplex *model, const unsigned char *basis) {
    return guarded([&] { model->copyinStatus(basis); });
}

const double *kecss_clp_values(ClpSimplex *model) { return model->getColSolution(); }
const double *kecss_clp_prices(ClpSimplex *model) { return model->getRowPrice(); }
const unsigned char *kecss_clp_basis(ClpSimplex *model) { return model->statusArray(); }
}
