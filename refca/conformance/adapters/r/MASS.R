# mca takes factors only, and divides all its coordinates by Q sqrt(n).
solve_case <- function(case) {
  if (case$method == "ca" && !has_empty_row_or_col(case)) {
    fit <- MASS::corresp(case$counts, nf = case$n_dims)
    return(list(
      singular_values = fit$cor,
      row_coordinates = axes(fit$rscore, case),
      col_coordinates = axes(fit$cscore, case),
      scaling = "standard"
    ))
  }
  if (case$method != "mca" || !is.null(case$case_weights)) return(NULL)
  fit <- MASS::mca(case$records, nf = case$n_dims)
  points <- function(x) axes(x, case) * fit$p * sqrt(nrow(case$records))
  answer <- list(
    singular_values = fit$d,
    row_coordinates = points(fit$rs),
    col_coordinates = points(fit$cs),
    col_scaling = "standard"
  )
  if (!is.null(case$below)) { # predict asks for the levels of the fit
    new <- rbind(case$records, case$below)[-seq_len(nrow(case$records)), ]
    answer$supplementary_row_coordinates <- points(predict(fit, new, type = "row"))
  }
  if (!is.null(case$beside)) {
    answer$supplementary_category_coordinates <- points(predict(fit, case$beside, type = "factor"))
  }
  answer
}
