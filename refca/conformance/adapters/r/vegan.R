# CA$u and CA$v are the standard coordinates; vegan may keep no axis at all.
solve_case <- function(case) {
  if (case$method != "ca") return(NULL)
  fit <- vegan::cca(case$counts)
  if (!length(fit$CA$eig)) return(list(eigenvalues = list(), total_inertia = fit$tot.chi))
  list(
    eigenvalues = leading(fit$CA$eig, case),
    total_inertia = fit$tot.chi,
    row_coordinates = axes(fit$CA$u, case),
    col_coordinates = axes(fit$CA$v, case),
    scaling = "standard"
  )
}
