"""The whole product from Python: `vpos.select`, and the `Panel` that it returns."""
