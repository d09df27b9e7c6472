solve_case <- function(case) {
  if (case$method == "ca") {
    fit <- ade4::dudi.coa(as.data.frame(case$counts), scannf = FALSE, nf = case$n_dims)
  } else if (case$method == "mca") {
    weights <- if (is.null(case$case_weights)) rep(1, nrow(case$records)) else case$case_weights
    fit <- ade4::dudi.acm(case$records, as.double(weights), scannf = FALSE, nf = case$n_dims)
  } else {
    return(NULL)
  }
  list(
    eigenvalues = leading(fit$eig, case),
    row_coordinates = axes(fit$li, case),
    col_coordinates = axes(fit$co, case)
  )
}
