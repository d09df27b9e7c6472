# An excluded cell is a 0 in both the table and the start. loglin's help says that its df makes no
# adjustment for such cells, so df is passed on only without them. It also counts empty rows.
solve_case <- function(case) {
  if (!case$method %in% c("independence", "quasi_independence")) return(NULL)
  excluded <- if (is.null(case$exclude)) is.na(case$counts) else case$exclude
  counts <- replace(case$counts, excluded, 0L)
  settings <- if (tuned) list(eps = 1e-14 * sum(counts), iter = 100000)
  call <- list(counts, list(1, 2), start = 1 - excluded, fit = TRUE, print = FALSE)
  fit <- do.call(loglin, c(call, settings))
  answer <- list(chi2 = fit$pearson, g2 = fit$lrt, expected = fit$fit)
  if (!any(excluded) && !has_empty_row_or_col(case)) answer$df <- fit$df
  answer
}
