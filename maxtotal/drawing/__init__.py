"""SVG figures and the HTML viewer."""
