# Answer questions as JSON lines with one adapter of this folder: Rscript serve.R NAME [tuned]
# An adapter defines solve_case(case), which gives a list, or NULL for what it does not offer.

arguments <- commandArgs(trailingOnly = TRUE)
tuned <- "tuned" %in% arguments
this_file <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
folder <- dirname(gsub("~+~", " ", this_file, fixed = TRUE)) # Rscript writes a space so
source(file.path(folder, paste0(arguments[1], ".R")))

read_case <- function(line) {
  case <- jsonlite::fromJSON(line, simplifyDataFrame = FALSE)
  if (!is.null(case$counts)) {
    storage.mode(case$counts) <- "double" # sums of R's integers overflow
    dimnames(case$counts) <- list(case$row_labels, case$col_labels)
  }
  if (!is.null(case$records)) {
    colnames(case$records) <- case$variables
    case$records <- as.data.frame(case$records, stringsAsFactors = TRUE)
  }
  case
}

# To refuse an empty row or column, or to count it in df, is a convention and no failure:
# an error declines the case, and df is not passed on.
answer_to <- function(case) {
  sums <- function(side) apply(case$counts, side, sum, na.rm = TRUE)
  if (is.null(case$counts) || all(c(sums(1), sums(2)) > 0)) return(solve_case(case))
  answer <- tryCatch(solve_case(case), error = function(e) NULL)
  answer[names(answer) != "df"]
}

# The first n_dims axes, or as many as the package kept, as a plain matrix.
axes <- function(points, case) {
  points <- unname(as.matrix(points))
  points[, seq_len(min(case$n_dims, ncol(points))), drop = FALSE]
}
leading <- function(values, case) unname(head(as.vector(values), case$n_dims))

input <- file("stdin", open = "r", encoding = "UTF-8")
while (length(line <- readLines(input, n = 1))) {
  sink(stderr()) # what a package prints is no answer
  answer <- tryCatch(
    suppressWarnings(answer_to(read_case(line))),
    error = function(e) list(error = conditionMessage(e))
  )
  sink()
  writeLines(jsonlite::toJSON(answer, digits = I(17), auto_unbox = TRUE, null = "null"))
  flush(stdout())
}
