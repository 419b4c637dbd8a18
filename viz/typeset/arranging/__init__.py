"""From drawn panels to a page: panels in a grid, the blocks of text around them, and the fit to the page's size."""
