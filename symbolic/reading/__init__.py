"""From text to models and expressions. Nothing here passes text to `eval` or `sympify`."""
