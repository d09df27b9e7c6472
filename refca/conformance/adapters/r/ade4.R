# dudi.acm takes factors only. inertia.dudi gives percentages, and cos2 with the coordinate's sign.
solve_case <- function(case) {
  answer <- list()
  if (case$method == "ca") {
    fit <- ade4::dudi.coa(as.data.frame(case$counts), scannf = FALSE, nf = case$n_dims)
    if (!is.null(case$beside)) {
      answer$supplementary_col_coordinates <- axes(ade4::supcol(fit, case$beside)$cosup, case)
    }
  } else if (case$method == "mca") {
    weights <- if (is.null(case$case_weights)) rep(1, nrow(case$records)) else case$case_weights
    if (!all(unlist(lapply(case$records, function(x) xtabs(weights ~ x))) > 0)) {
      return(list(unsupported = "dudi.acm refuses a category without weight"))
    }
    fit <- ade4::dudi.acm(case$records, weights, scannf = FALSE, nf = case$n_dims)
    answer$correlation_ratios <- axes(fit$cr, case)
  } else {
    return(NULL)
  }
  if (!is.null(case$below)) {
    placed <- ade4::suprow(fit, case$below) # looks for the data of the fit in this frame
    answer$supplementary_row_coordinates <- axes(placed$lisup, case)
  }
  parts <- ade4::inertia.dudi(fit, row.inertia = TRUE, col.inertia = TRUE)
  side <- function(prefix, points, weights) {
    prefixed(prefix,
      coordinates = axes(points, case),
      contributions = axes(parts[[paste0(prefix, ".abs")]], case) / 100,
      squared_cosines = abs(axes(parts[[paste0(prefix, ".rel")]], case)) / 100,
      weights = weights
    )
  }
  c(
    answer,
    list(
      eigenvalues = leading(fit$eig, case),
      total_inertia = tail(parts$tot.inertia$cum, 1),
      inertia_shares = leading(increments(t(parts$tot.inertia[["cum(%)"]])), case) / 100
    ),
    side("row", fit$li, fit$lw),
    side("col", fit$co, fit$cw)
  )
}
