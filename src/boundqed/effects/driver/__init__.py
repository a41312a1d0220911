"""How every effect is converged: it gives a `scheme`, from which `converging` and `slopes` do the rest."""
