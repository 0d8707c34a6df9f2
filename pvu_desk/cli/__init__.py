"""`pvu`: the same product for scripts and support. It never imports Qt."""
