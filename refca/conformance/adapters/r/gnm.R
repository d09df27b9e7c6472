# Each model is a Poisson regression on the cells that are not excluded.
suppressPackageStartupMessages(library(gnm))

solve_case <- function(case) {
  terms <- switch(case$method,
    independence = ,
    quasi_independence = c("from", "to"),
    symmetry = "Symm(from, to)",
    quasi_symmetry = c("from", "to", "Symm(from, to)"),
    return(NULL)
  )
  counts <- case$counts
  used <- if (is.null(case$exclude)) !is.na(counts) else !case$exclude
  i <- row(counts)[used]
  j <- col(counts)[used]
  cells <- data.frame(count = counts[used], from = factor(i), to = factor(j))
  for (k in seq_len(NROW(case$free_margins))) {
    waves <- paste0(c("before", "after"), k)
    cells[waves] <- list(factor(case$free_margins[k, i]), factor(case$free_margins[k, j]))
    terms <- c(terms, waves)
  }
  fit <- gnm(reformulate(terms, "count"), family = poisson, data = cells, verbose = FALSE)
  list(
    chi2 = sum(residuals(fit, type = "pearson")^2),
    g2 = deviance(fit),
    df = df.residual(fit),
    expected = unname(replace(counts * NA, used, fitted(fit)))
  )
}
