# MCA takes factors only. `excl` names the passive columns. Its "modified rates" are rounded.
solve_case <- function(case) {
  if (case$method == "ca" || case$method == "subset_ca" && all(case$kept_rows)) return(simple(case))
  if (case$method %in% c("mca", "specific_mca")) return(multiple(case, is_passive(case)))
  NULL
}

or_null <- function(positions) if (length(positions)) positions

points_of <- function(prefix, points, case) {
  prefixed(prefix,
    coordinates = axes(points$coord, case),
    squared_cosines = axes(points$cos2, case),
    contributions = if (!is.null(points$contrib)) axes(points$contrib, case) / 100,
    inertias = points$inertia
  )
}

spectrum_of <- function(fit, case) {
  list(leading(fit$eig[, "eigenvalue"], case), leading(fit$eig[, 2], case) / 100)
}

axes_of <- function(fit, case) {
  c(
    setNames(spectrum_of(fit, case), c("eigenvalues", "inertia_shares")),
    list(row_weights = fit$call$marge.row, col_weights = fit$call$marge.col)
  )
}

simple <- function(case) {
  whole <- bordered(case$counts, case$below, case$beside)
  fit <- FactoMineR::CA(whole$data,
    ncp = case$n_dims, row.sup = whole$rows, col.sup = whole$cols,
    excl = or_null(which(case$kept_cols == FALSE)), graph = FALSE
  )
  c(
    axes_of(fit, case),
    points_of("row", fit[["row"]], case),
    points_of("col", fit[["col"]], case),
    points_of("supplementary_row", fit$row.sup, case),
    points_of("supplementary_col", fit$col.sup, case)
  )
}

multiple <- function(case, passive) {
  whole <- bordered(case$records, case$below, case$beside)
  fitted <- function(method) {
    FactoMineR::MCA(whole$data,
      ncp = case$n_dims, ind.sup = whole$rows, quali.sup = whole$cols, row.w = case$case_weights,
      excl = or_null(which(passive)), method = method, graph = FALSE
    )
  }
  fit <- fitted("Indicator")
  c(
    axes_of(fit, case),
    setNames(spectrum_of(fitted("Burt"), case), c("burt_inertias", "burt_shares")),
    list(correlation_ratios = axes(fit$var$eta2, case)),
    points_of("row", fit[["ind"]], case),
    points_of("col", fit$var, case),
    points_of("supplementary_row", fit$ind.sup, case),
    points_of("supplementary_category", fit$quali.sup, case),
    prefixed("supplementary",
      category_v_tests = axes(fit$quali.sup$v.test, case),
      correlation_ratios = axes(fit$quali.sup$eta2, case)
    )
  )
}
