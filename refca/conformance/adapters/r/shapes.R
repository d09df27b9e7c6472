# A case in the shapes that R's packages take, and their results in the shapes of an answer.

# Whole counts stay integers, if R's can hold them. Letters become factors, and digits do not.
# `below` holds the supplementary rows or new records; `beside`, the columns or variables.
read_case <- function(line) {
  case <- jsonlite::fromJSON(line, simplifyDataFrame = FALSE)
  labelled <- function(values, rows, cols) {
    if (is.null(values)) return(NULL)
    dimnames(values) <- list(rows, cols)
    if (is.null(case[["records"]])) values else as.data.frame(values, stringsAsFactors = TRUE)
  }
  either <- function(...) Find(Negate(is.null), case[c(...)]) # `$` would match parts of names
  columns <- either("variables", "col_labels")
  case$below <- labelled(
    either("supplementary_rows", "new_records"), case$supplementary_row_labels, columns
  )
  case$beside <- labelled(
    either("supplementary_cols", "supplementary_variables"), case$row_labels,
    either("supplementary_col_labels", "supplementary_variable_labels")
  )
  case$counts <- labelled(case$counts, case$row_labels, columns)
  case$records <- labelled(case$records, case$row_labels, columns)
  case
}

# One table with its supplementary lines, and their positions or NULL. Its corner is not read.
bordered <- function(data, below, beside) {
  rows <- if (!is.null(below)) nrow(data) + seq_len(nrow(below))
  cols <- if (!is.null(beside)) ncol(data) + seq_len(ncol(beside))
  if (length(cols)) data <- cbind(data, beside)
  if (length(cols) && length(rows)) {
    below <- cbind(below, beside[rep(1, nrow(below)), , drop = FALSE])
  }
  list(data = if (length(rows)) rbind(data, below) else data, rows = rows, cols = cols)
}

# For each column of the indicator table, its variable and its category.
columns_of <- function(case) {
  categories <- case$categories
  if (is.matrix(categories)) categories <- asplit(categories, 1) # all are of one length
  list(variable = rep(case$variables, lengths(categories)), category = unlist(categories))
}

is_passive <- function(case) {
  named <- paste(case$passive[, 1], case$passive[, 2])
  with(columns_of(case), paste(variable, category) %in% named)
}

# For the adapters that decline such a table, or its df.
has_empty_row_or_col <- function(case) {
  sums <- function(side) side(case$counts, na.rm = TRUE)
  !is.null(case$counts) && any(c(sums(rowSums), sums(colSums)) == 0)
}

# The first n_dims axes, or as many as the package kept; NULL for NULL.
axes <- function(points, case) {
  if (is.null(points)) return(NULL)
  points <- as.matrix(points)
  points[, seq_len(min(case$n_dims, ncol(points))), drop = FALSE]
}
leading <- function(values, case) head(as.vector(values), case$n_dims)

# Each dimension's own part, from a row of running sums for each point.
increments <- function(sums) sums - cbind(0, sums)[, seq_len(ncol(sums)), drop = FALSE]

# Quantities under one prefix, less those that are NULL. An error fails its own quantity alone.
prefixed <- function(prefix, ...) {
  value <- function(k) tryCatch(...elt(k), error = function(e) list(error = conditionMessage(e)))
  values <- lapply(seq_len(...length()), value)
  Filter(Negate(is.null), setNames(values, paste0(prefix, "_", ...names())))
}
