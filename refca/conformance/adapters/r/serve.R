# Answer questions as JSON lines with one adapter of this folder: Rscript serve.R NAME [tuned]
# An adapter defines solve_case(case), which returns a list, or NULL to decline the case.

arguments <- commandArgs(trailingOnly = TRUE)
tuned <- "tuned" %in% arguments
this_file <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
folder <- dirname(gsub("~+~", " ", this_file, fixed = TRUE)) # Rscript's code for a space
source(file.path(folder, "shapes.R"))
source(file.path(folder, paste0(arguments[1], ".R")))

# jsonlite writes at most 15 digits, and a double needs 17. Points keep their labels.
numbers_as_json <- function(x) {
  if (!is.numeric(x)) return(x)
  text <- ifelse(is.finite(x), sprintf("%.17g", as.double(x)), paste0('"', x, '"'))
  listed <- function(items) paste0("[", paste(items, collapse = ","), "]")
  if (is.matrix(x)) text <- apply(matrix(text, nrow(x)), 1, listed)
  values <- structure(listed(text), class = "json")
  labels <- if (is.matrix(x)) rownames(x) else names(x)
  if (is.null(labels)) values else list(values = values, labels = I(labels))
}

as_json <- function(answer) {
  if (is.null(answer)) return("null")
  jsonlite::toJSON(lapply(answer, numbers_as_json), auto_unbox = TRUE, json_verbatim = TRUE)
}

input <- file("stdin", open = "r", encoding = "UTF-8")
while (length(line <- readLines(input, n = 1))) {
  sink(stderr()) # keep what a package prints out of the answers
  reply <- tryCatch(
    as_json(suppressWarnings(solve_case(read_case(line)))),
    error = function(e) as_json(list(error = conditionMessage(e)))
  )
  sink()
  writeLines(reply)
  flush(stdout())
}
