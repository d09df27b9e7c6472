solve_case <- function(case) {
  if (case$method == "ca") {
    fit <- FactoMineR::CA(case$counts, ncp = case$n_dims, graph = FALSE)
    points <- list(fit$row$coord, fit$col$coord)
  } else if (case$method == "mca") {
    fit <- FactoMineR::MCA(
      case$records,
      ncp = case$n_dims, row.w = case$case_weights, graph = FALSE
    )
    points <- list(fit$ind$coord, fit$var$coord)
  } else {
    return(NULL)
  }
  list(
    eigenvalues = leading(fit$eig[, "eigenvalue"], case),
    row_coordinates = axes(points[[1]], case),
    col_coordinates = axes(points[[2]], case)
  )
}
