"""Period matrices and Riemann matrices of modular curves."""
