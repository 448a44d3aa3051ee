// The calls into Clp. Clp's own C interface lets exceptions through, which would abort the process.
// Each call here that can throw gives 0, or 1 if memory ran out, or 2 for any other exception.

#include <algorithm>
#include <cstdint>
#include <new>
#include <vector>

#include "ClpDualRowSteepest.hpp"
#include "ClpEventHandler.hpp"
#include "ClpSimplex.hpp"
#include "CoinIndexedVector.hpp"

namespace {

// Perturb the costs whenever the simplex method stalls, as it does on these degenerate programs.
const int AUTOMATIC_PERTURBATION = 50;

// Skip the checks of the matrix, and the last factorisation of a run that made few pivots.
const unsigned SHORT_CUTS = 128 | 2048;
// A factorisation takes time in proportion to the rows, and a pivot much less. So a large basis is
// factorised again after one pivot for this many rows, within these limits.
const int ROWS_A_PIVOT = 25, LEAST_PIVOTS = 200, MOST_PIVOTS = 1500;

// Clp's own choice of pivots, with a count of the nonzero entries in their rows and columns of the
// basis. Those tell how long a pivot takes, which varies a hundredfold.
struct Counting : ClpDualRowSteepest {
    std::uint64_t entries = 0;

    double updateWeights(CoinIndexedVector *row, CoinIndexedVector *spare, CoinIndexedVector *other,
                         CoinIndexedVector *column) override {
        entries += row->getNumElements();
        double pivot = ClpDualRowSteepest::updateWeights(row, spare, other, column);
        entries += column->getNumElements();
        return pivot;
    }
    ClpDualRowPivot *clone(bool copy) const override {
        return copy ? new Counting(*this) : new Counting();
    }
};

// The entries of all pivots so far.
std::uint64_t entries_of(ClpSimplex *model) {
    auto *counting = dynamic_cast<Counting *>(model->dualRowPivot());
    return counting ? counting->entries : 0;
}

// Asks after each factorisation whether to stop. The pivots are the same whether or not it is asked.
struct Watch : ClpEventHandler {
    int (*must_stop)(const void *) = nullptr;
    const void *context = nullptr;
    std::uint64_t entries_before = 0, most_entries = 0;

    int event(Event which) override {
        if (which != endOfFactorization || !must_stop) {
            return -1;
        }
        return entries_of(model_) - entries_before > most_entries || must_stop(context) ? 0 : -1;
    }
    ClpEventHandler *clone() const override { return new Watch(*this); }
};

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
        Counting counting;
        (*model)->setDualRowPivotAlgorithm(counting);
        // All entries are small whole numbers.
        (*model)->scaling(0);
        (*model)->setSpecialOptions((*model)->specialOptions() | SHORT_CUTS);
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
// `pivots` and `entries` hold their limits on the way in, and their counts on the way out.
int kecss_clp_run(ClpSimplex *model, const double *lower, const double *upper,
                  int (*must_stop)(const void *), const void *context, int *status, int *pivots,
                  std::uint64_t *entries) {
    return guarded([&] {
        Watch watch;
        watch.must_stop = must_stop;
        watch.context = context;
        watch.entries_before = entries_of(model);
        watch.most_entries = *entries;
        model->passInEventHandler(&watch);
        int between = std::max(model->numberRows() / ROWS_A_PIVOT, LEAST_PIVOTS);
        model->setFactorizationFrequency(std::min(between, MOST_PIVOTS));
        model->chgColumnLower(lower);
        model->chgColumnUpper(upper);
        model->setPerturbation(AUTOMATIC_PERTURBATION);
        model->setMaximumIterations(*pivots);
        model->dual(0);
        watch.must_stop = nullptr;
        model->passInEventHandler(&watch);
        *status = model->status();
        *pivots = model->numberIterations();
        *entries = std::max(entries_of(model), watch.entries_before) - watch.entries_before;
    });
}

int kecss_clp_set_costs(ClpSimplex *model, const double *costs) {
    return guarded([&] { model->chgObjCoefficients(costs); });
}

int kecss_clp_set_basis(ClpSimplex *model, const unsigned char *basis) {
    return guarded([&] { model->copyinStatus(basis); });
}

const double *kecss_clp_values(ClpSimplex *model) { return model->getColSolution(); }
const double *kecss_clp_prices(ClpSimplex *model) { return model->getRowPrice(); }
const unsigned char *kecss_clp_basis(ClpSimplex *model) { return model->statusArray(); }
}
