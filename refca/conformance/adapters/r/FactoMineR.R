# MCA takes factors only. `excl` names passive columns; the "modified rates" are rounded.
solve_case <- function(case) {
  some_cols <- case$method == "subset_ca" && all(case$kept_rows) && !has_empty_row_or_col(case)
  if (case$method == "ca" || some_cols) return(simple(case))
  own_category <- case$method == "incomplete_mca" && case$missing != "skipped"
  if (case$method %in% c("mca", "specific_mca") || own_category) multiple(case)
}

points_of <- function(prefix, points, case, order = TRUE) {
  part <- function(name) axes(points[[name]], case)[order, , drop = FALSE]
  prefixed(prefix,
    coordinates = part("coord"),
    squared_cosines = part("cos2"),
    contributions = if (!is.null(points$contrib)) part("contrib") / 100,
    inertias = points$inertia
  )
}

values_of <- function(fit, case) leading(fit$eig[, "eigenvalue"], case)
shares_of <- function(fit, case) leading(fit$eig[, "percentage of variance"], case) / 100

simple <- function(case) {
  whole <- bordered(case)
  fit <- FactoMineR::CA(whole$data,
    ncp = case$n_dims, row.sup = whole$rows, col.sup = whole$cols,
    excl = positions(case$kept_cols == FALSE), graph = FALSE
  )
  c(
    list(eigenvalues = values_of(fit, case), inertia_shares = shares_of(fit, case)),
    list(row_weights = fit$call$marge.row, col_weights = fit$call$marge.col),
    points_of("row", fit[["row"]], case),
    points_of("col", fit[["col"]], case),
    points_of("supplementary_row", fit$row.sup, case),
    points_of("supplementary_col", fit$col.sup, case)
  )
}

multiple <- function(case) {
  if (any(vapply(case$beside, nlevels, 0) == 1)) {
    return(list(unsupported = "MCA refuses a supplementary variable with one category"))
  }
  whole <- bordered(case, numbers = case$numbers)
  fitted <- function(...) {
    FactoMineR::MCA(whole$data,
      ncp = case$n_dims, ind.sup = whole$rows, quali.sup = whole$cols, row.w = case$case_weights,
      quanti.sup = whole$numbers, graph = FALSE, ...
    )
  }
  # Missing values become a category "variable.NA", which is sorted among the others.
  missing <- endsWith(rownames(fitted()$var$coord), ".NA")
  passive <- if (identical(case$missing, "passive")) missing else is_passive(case)
  variable <- match(columns_of(case)$variable, case$variables)
  fit <- fitted(excl = positions(passive))
  delayedAssign("burt", fitted(excl = positions(passive), method = "Burt"))
  c(
    list(eigenvalues = values_of(fit, case), inertia_shares = shares_of(fit, case)),
    prefixed("burt", inertias = values_of(burt, case), shares = shares_of(burt, case)),
    list(
      row_weights = fit$call$marge.row,
      col_weights = fit$call$marge.col[setdiff(order(variable, missing), which(passive))],
      correlation_ratios = axes(fit$var$eta2, case)
    ),
    points_of("row", fit[["ind"]], case),
    points_of("col", fit$var, case, order(variable[!passive], missing[!passive])),
    points_of("supplementary_row", fit$ind.sup, case),
    points_of("supplementary_category", fit$quali.sup, case),
    prefixed("supplementary",
      category_v_tests = axes(fit$quali.sup$v.test, case),
      correlation_ratios = axes(fit$quali.sup$eta2, case),
      numeric_correlations = axes(fit$quanti.sup$coord, case)
    )
  )
}
