"""Print the errors of the study beside this file, as a table in Markdown."""

import pandas as pd

METHODS = ["dame2", "dame", "pa", "mf"]
KEYS = ["rule", "alpha", "network"]

main = pd.read_parquet("results/accuracy/equilibria.parquet").assign(rule="fermi")
rows = pd.concat([main, pd.read_parquet("results/accuracy/variations.parquet")])
print("| rule | α | network |", " | ".join(f"`{name}`" for name in METHODS), "| SE |")
print("|---" * 8 + "|")
rows["rule"] = pd.Categorical(
    rows.rule, ["fermi", "proportional", "death-birth", "birth-death", "best"]
)
for (rule, alpha, network), part in rows.sort_values(KEYS[:2], kind="stable").groupby(
    KEYS, sort=False
):
    levels = part.pivot(index="spec", columns="method", values="cooperators")
    errors = levels.reindex(columns=METHODS).sub(levels.simulation, axis="index").abs()
    cells = [
        "none" if e.isna().all() else f"{e.mean():.3f} ({e.max():.2f})" for _, e in errors.items()
    ]
    shown = "" if rule in ("best", "proportional") else f"{alpha:g}"
    noise = f"{part.cooperators_se.mean():.3f}"
    print("|", " | ".join([f"`{rule}`", shown, network.partition(":")[0], *cells, noise]), "|")
