"""From budgets to what a laboratory measures, and from a measurement back to physics."""
