"""A scan over Z, saved as JSON and LaTeX, drawn, and turned into a pandas table."""

import boundqed

scan = boundqed.scan(["C", "Si", "Ca", "Xe", "U"], method="mbpt-neg", accuracy="quick")
scan.save("scan.json")
scan.save("scan.tex")
scan.plot("scan.png")

# Later, without computing again:
table = boundqed.load("scan.json").to_pandas()
print(table[["ion", "two_photon", "two_photon_uncertainty"]])
