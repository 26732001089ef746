"""The colours of materials. The app shares them, so this needs no matplotlib."""

# The first eight differ in lightness as well as in hue, so that they can be told apart in grey.
EARTHS = (
    "#e3c69b", "#fdf6d3", "#c2b6a1", "#e6e7e9", "#a3a98f", "#ead9b4",
    "#b98b78", "#77707f", "#a9c7c9", "#d9a5a5", "#f0cdb8", "#9d8fb5",
)  # fmt: skip
