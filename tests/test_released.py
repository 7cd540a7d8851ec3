"""Programs, study folders and tables from the release at commit 1268a13 keep working.

That commit made all in `data/released`: the folder by `netgames init`, with a smaller config, the
tables by running it, and `expected.json` by `program.py`.
"""

import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from conftest import DATA

from netgames.files import read_provenance

RELEASED = DATA / "released"


def test_a_program_gets_the_same_results():
    ours = json.loads(subprocess.check_output([sys.executable, RELEASED / "program.py"]))
    for name, columns in json.loads((RELEASED / "expected.json").read_text()).items():
        for column, values in columns.items():
            assert ours[name][column] == pytest.approx(values, abs=1e-4), (name, column)


def test_a_study_folder_runs_and_its_tables_open(tmp_path):
    shutil.copytree(RELEASED / "study", tmp_path, dirs_exist_ok=True)
    shutil.copytree(RELEASED / "tables", tmp_path / "results/study")
    subprocess.run([sys.executable, "-m", "netgames", "run"], cwd=tmp_path, check=True)
    tables = list((RELEASED / "tables").glob("*.parquet"))
    assert len(tables) == 6
    for path in tables:
        new = tmp_path / "results/study" / path.name
        assert read_provenance(path)["format"] == read_provenance(new)["format"] == 1
        assert read_provenance(path)["versions"] != read_provenance(new)["versions"]
        before, after = pd.read_parquet(path), pd.read_parquet(new)
        pd.testing.assert_frame_equal(after, before, atol=1e-4)
        if "replicates" in before:
            simulated = before.replicates > 0
            np.testing.assert_array_equal(
                after.cooperators[simulated], before.cooperators[simulated]
            )
