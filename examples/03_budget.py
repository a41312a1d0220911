"""The whole g factor of Li-like calcium beside experiment, and the rows that limit it."""

import boundqed

# A quick run is limited by its two-photon row; leave out `accuracy` for the full precision.
budget = boundqed.budget("Ca-40", accuracy="quick")
print(budget)

rows = {name: row for name, row in budget.terms.items() if name != "total"}
for name in sorted(rows, key=lambda name: -rows[name].uncertainty)[:3]:
    print(f"{name} ({rows[name].origin}) is uncertain by {rows[name].uncertainty:.1e}")
