#!/usr/bin/env python3
"""Checks real outputs with others' readers: results against formats/*.schema.json, and metrics.

    pip install jsonschema prometheus-client
    tests/schemas/check_outputs.py target/debug/kecss-batch
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from jsonschema import Draft202012Validator
from prometheus_client.parser import text_string_to_metric_families

ROOT = Path(__file__).resolve().parents[2]
RUNS = [
    "",
    "--mode ecss-full -k 9",
    "--mode ecss-full -k 3 --partial --existing all --candidates nearest:2 --cost distance",
    "--mode budget --budget 1e5 --solver microlp --effort paper",
    "--time-limit 1e-9",
    "--max-nodes 1",
]


def validator(name):
    schema = json.loads((ROOT / "formats" / f"{name}.schema.json").read_text())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def main():
    results, summaries = validator("result"), validator("summary")
    statuses = set()
    for options in RUNS:
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder)
            command = [sys.argv[1], ROOT / "examples/designs", "-o", out, "--metrics", out / "m.prom", "--json"]
            run = subprocess.run(command + options.split(), capture_output=True, check=False)
            summary = json.loads(run.stdout)
            summaries.validate(summary)
            for record in summary["results"]:
                result = json.loads((out / f"{record['input']}.kecss.json").read_text())
                results.validate(result)
                assert result.keys() == results.schema["properties"].keys()
                assert record.items() <= result.items()
                statuses.add(result["status"])

            families = {it.name: it.samples for it in text_string_to_metric_families((out / "m.prom").read_text())}
            counts = {sample.labels["status"]: sample.value for sample in families["kecss_designs"]}
            assert len(counts) == 4 and counts.items() <= summary["totals"].items()
    assert statuses == {"solved", "infeasible", "timeout", "error"}, statuses
    print("schemas and metrics: ok")


if __name__ == "__main__":
    main()
