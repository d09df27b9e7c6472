solve_case <- function(case) {
  if (case$method == "ca") {
    fit <- ca::ca(case$counts)
  } else if (case$method == "mca" && is.null(case$case_weights)) {
    fit <- ca::mjca(case$records, lambda = "indicator")
  } else {
    return(NULL)
  }
  answer <- list(
    singular_values = leading(fit$sv, case),
    row_coordinates = axes(fit$rowcoord, case),
    col_coordinates = axes(fit$colcoord, case),
    scaling = "standard"
  )
  answer$total_inertia <- fit$inertia.t # mjca alone has it
  answer
}
