solve_case <- function(case) {
  if (case$method != "ca") return(NULL)
  fit <- MASS::corresp(case$counts, nf = case$n_dims)
  list(
    singular_values = leading(fit$cor, case),
    row_coordinates = axes(fit$rscore, case),
    col_coordinates = axes(fit$cscore, case),
    scaling = "standard"
  )
}
