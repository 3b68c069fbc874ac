"""Colours, from Paul Tol's schemes for colour-blind readers."""

INK, MUTED, FAINT = "#1f2933", "#66727f", "#e4e8ec"
BLUE, ORANGE, GREEN, PURPLE = SERIES = ("#0077bb", "#ee7733", "#009988", "#aa3377")
DARK, NEWLY_LIT = "#8a949f", "#f9edf4"  # Spectrum that is not bought, and what is free of that which is.
# His "light" scheme without its grey, which would look like reserved spectrum. Dark text reads on all.
BLOCKS = ("#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#aaaa00")
