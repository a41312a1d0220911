"""The whole g factor: computed rows, published rows and the user's own, beside experiment."""
