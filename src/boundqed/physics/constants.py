"""Physical constants, CODATA 2022. The engine works in relativistic units, hbar = c = m_e = 1."""

CODATA_YEAR = 2022
INVERSE_ALPHA, INVERSE_ALPHA_UNCERTAINTY = 137.035999177, 2.1e-8  # the default; a problem has its own
COMPTON_FM = 386.15926744  # hbar / (m_e c), the unit of length
HARTREE_EV = 27.211386245981
HARTREE_MHZ = 6.5796839204999e9
LIGHT_NM_MHZ = 2.99792458e11  # c, exactly
ELECTRON_MASS_U, ELECTRON_MASS_UNCERTAINTY_U = 5.485799090441e-4, 9.7e-15
BOHR_MAGNETON_HZ, BOHR_MAGNETON_UNCERTAINTY_HZ = 1.39962449171e10, 4.4  # per tesla
ELECTRON_MASS_GEV = 0.51099895069e-3
MUON_ELECTRON_MASS_RATIO = 206.7682827
PROTON_ELECTRON_MASS_RATIO = 1836.152673426

# A convention of the Fermi model, not a measurement: the 90 % to 10 % fall-off of the density.
FERMI_SKIN_FM = 2.3
