# Right and wrong adapters in base R. `Rscript adapters.R NAME` serves one to `refca verify`.

textbook <- function(case) {
  f <- case$counts
  if (case$method == "mca") {
    levels <- if (is.matrix(case$categories)) asplit(case$categories, 1) else case$categories
    dummies <- function(x) do.call(cbind, Map(\(j, y) outer(x[, j], c(y), "==") + 0, seq_along(levels), levels))
    f <- dummies(case$records)
    if (!is.null(case$new_records)) case$supplementary_rows <- dummies(case$new_records)
  }
  dimnames(f) <- list(case$row_labels, case$col_labels)
  p <- f[rowSums(f) > 0, colSums(f) > 0] / sum(f)
  r <- rowSums(p)
  k <- colSums(p)
  s <- svd((p - r %o% k) / sqrt(r %o% k), case$n_dims, case$n_dims)
  d <- head(s$d, case$n_dims)
  answer <- list(
    singular_values = d, total_inertia = sum(s$d^2), row_weights = r, row_contributions = s$u^2,
    row_coordinates = structure(t(d * t(s$u)) / sqrt(r), dimnames = list(names(r), NULL)),
    col_coordinates = t(d * t(s$v)) / sqrt(k)
  )
  if (!is.null(new <- case$supplementary_rows)) {
    answer$supplementary_row_coordinates <- proportions(new[, colSums(f) > 0, drop = FALSE], 1) %*% (s$v / sqrt(k))
  }
  answer
}

# An adapter whose answer is the textbook's, changed by some statements.
changed <- function(change) {
  change <- substitute(change)
  function(case) eval(bquote(within(textbook(case), .(change))))
}
# An adapter that applies `change` to some coordinates, and declares `...`.
moved <- function(pattern, change, ...) function(case) {
  answer <- textbook(case)
  chosen <- grepl(paste0(pattern, "_coordinates"), names(answer))
  answer[chosen] <- lapply(answer[chosen], change, answer$singular_values)
  c(answer, list(...))
}
standard <- function(x, d) t(t(x) / d)
flipped <- function(x, d) t(t(x) * (-1)^seq_along(d))
reversed <- function(x, d) x[rev(seq_len(nrow(x))), , drop = FALSE]

adapters <- list(
  right = textbook,
  right_other_signs = moved("", flipped),
  right_standard_rows = moved("row", standard, row_scaling = "standard"),
  right_symbiplot = moved("", \(x, d) standard(x, sqrt(d)), scaling = "symbiplot"),
  right_by_label = moved("^row", reversed),
  right_dropped_to_vectors = moved("", \(x, d) drop(x)),
  wrong_undeclared_scaling = moved("", standard),
  wrong_unknown_scaling = moved("", \(x, d) x, scaling = "other"),
  wrong_column_signs = moved("col", flipped),
  wrong_supplementary_signs = moved("supplementary_row", flipped),
  wrong_order = moved("col", reversed),
  wrong_one_dimension = moved("", \(x, d) x[, 1, drop = FALSE]),
  wrong_point_missing = moved("col", \(x, d) x[-1, , drop = FALSE]),
  wrong_rounded = moved("", \(x, d) round(x, 6)),
  wrong_per_cent = changed(row_contributions <- 100 * row_contributions),
  wrong_squared = changed(singular_values <- singular_values^2),
  wrong_na = changed(total_inertia <- NA),
  wrong_text = changed(row_weights <- as.character(row_weights)),
  wrong_crash = function(case) if (case$method == "ca") stop("singular matrix")
)

if (length(name <- commandArgs(TRUE))) {
  labelled <- function(x) if (is.null(rownames(x))) x else list(labels = rownames(x), values = x)
  input <- file("stdin", open = "r")
  while (length(line <- readLines(input, n = 1))) {
    answer <- tryCatch(adapters[[name]](jsonlite::fromJSON(line)), error = \(e) list(error = "stopped"))
    writeLines(jsonlite::toJSON(if (length(answer)) lapply(answer, labelled), digits = NA, null = "null"))
    flush(stdout())
  }
}
