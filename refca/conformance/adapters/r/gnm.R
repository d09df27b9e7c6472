# Each model is a Poisson regression on the cells that are not excluded. Beside Symm(from, to),
# effects of the second wave are redundant, and they make gnm fail at a tight tolerance.
suppressPackageStartupMessages(library(gnm))

solve_case <- function(case) {
  terms <- switch(case$method,
    independence = ,
    quasi_independence = c("from", "to"),
    symmetry = "Symm(from, to)",
    quasi_symmetry = c("from", "Symm(from, to)"),
    return(NULL)
  )
  counts <- case$counts
  used <- if (is.null(case$exclude)) !is.na(counts) else !case$exclude
  i <- row(counts)[used]
  j <- col(counts)[used]
  cells <- data.frame(count = counts[used], from = factor(i), to = factor(j))
  if ("Symm(from, to)" %in% terms && all(i + j == 3)) {
    return(list(unsupported = "a formula cannot hold Symm() of a single pair of states"))
  }
  for (k in seq_len(NROW(case$free_margins))) {
    if (length(unique(case$free_margins[k, i])) == 1) next # one group frees nothing
    terms <- c(terms, paste0("group", k))
    cells[[paste0("group", k)]] <- factor(case$free_margins[k, i])
  }
  call <- list(reformulate(terms, "count"), family = poisson, data = cells, verbose = FALSE)
  fit <- do.call(gnm, c(call, if (tuned) list(tolerance = 1e-12)))
  answer <- list(
    chi2 = sum(residuals(fit, type = "pearson")^2),
    g2 = deviance(fit),
    expected = replace(counts * NA, used, fitted(fit))
  )
  if (!has_empty_row_or_col(case)) answer$df <- df.residual(fit) # it counts an empty row
  answer
}
