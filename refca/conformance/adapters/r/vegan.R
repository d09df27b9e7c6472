# cca takes no number of dimensions, and may keep no axis at all. It refuses an empty row.
solve_case <- function(case) {
  if (case$method != "ca" || any(rowSums(case$counts) == 0)) return(NULL)
  fit <- vegan::cca(case$counts)
  if (!length(fit$CA$eig)) return(list(eigenvalues = numeric(), total_inertia = fit$tot.chi))
  kept <- seq_len(min(case$n_dims, fit$CA$rank))
  side <- function(prefix, display, type, new) {
    placed <- if (!is.null(new)) predict(fit, new, type = type, scaling = "none")
    scores <- vegan::scores(fit, kept, display, scaling = "none")
    sums <- vegan::goodness(fit, kept, display, model = "CA")
    c(
      prefixed(prefix,
        coordinates = axes(scores, case),
        squared_cosines = increments(as.matrix(sums)),
        weights = weights(fit, display),
        inertias = vegan::inertcomp(fit, display)[, "CA"]
      ),
      prefixed(paste0("supplementary_", prefix), coordinates = axes(placed, case))
    )
  }
  c(
    list(
      eigenvalues = leading(fit$CA$eig, case),
      total_inertia = fit$tot.chi,
      inertia_shares = leading(summary(vegan::eigenvals(fit))["Proportion Explained", ], case),
      scaling = "standard"
    ),
    side("row", "sites", "wa", case$below),
    side("col", "species", "sp", case$beside)
  )
}
