"""The SVD of the weighted residuals S, and the coordinates and statistics that follow from it."""
