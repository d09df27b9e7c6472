# The scoreboard's findings in R's packages, each on a package's own data and without refca:
#   Rscript findings.R PACKAGE
# Most set a package against itself: a supplementary copy of a point must get that point's figures.

near <- function(a, b) isTRUE(all.equal(c(a), c(b), tolerance = 1e-7, check.attributes = FALSE))
stops <- function(call, words) grepl(words, tryCatch(is.null(call), error = conditionMessage))
survey <- ca::wg93[, 1:4]
smoke <- as.matrix(ca::smoke)

findings <- list(
  ca = function() {
    indicator <- function(data, ...) ca::mjca(data, lambda = "indicator", ...)
    whole <- indicator(survey)
    copied <- indicator(cbind(survey, copy = survey$A), supcol = 5)
    kept <- (1:20)[-c(3, 8, 13, 18)]
    part <- indicator(survey, subsetcat = kept)
    twice <- indicator(cbind(survey, copy = survey$A))
    rows <- ca::ca(rbind(smoke, smoke[1, ]), suprow = 6, subsetcol = 1:3)
    wide <- ca::ca(as.matrix(ca::author)[1:5, ], suprow = 5)
    cos2 <- (wide$rowcoord[5, 1] * wide$sv[1] / wide$rowdist[5])^2
    stopifnot(
      "rowdist" = all(whole$rowdist < sqrt(rowSums(whole$rowpcoord^2)) / 10),
      "rowinertia" = sum(whole$rowinertia) < whole$inertia.t / 1000,
      "colpcoord" = near(copied$colpcoord[21, ], copied$colpcoord[1, ] * copied$sv),
      "colcor" = !near(copied$colcor[21, ], copied$colcor[1, ]),
      "colcoord" = near(copied$colcoord[21, ], copied$colcoord[1, ]),
      "subset" = near(part$sv, whole$sv),
      "subset's points" = !near(sum(part$colmass * part$colpcoord[, 1]^2), part$sv[1]^2),
      "rowcor" = any(abs(colMeans(twice$rowpcoord[, 17:20])) > 0.01),
      "both" = stops(indicator(ca::wg93[, 1:5], subsetcat = kept, supcol = 5), "out of bounds"),
      "no axis" = stops(ca::mjca(expand.grid(a = 1:3, b = 1:2, c = 1:2)), "non-conformable"),
      "one axis" = stops(ca::mjca(data.frame(a = c(1, 1, 2), b = c(1, 2, 2))), "non-conformable"),
      "copy's place" = near(rows$rowcoord[6, ], rows$rowcoord[1, ]),
      "copy's distance" = rows$rowdist[6] > 1.4 * rows$rowdist[1],
      "summary's cos2" = summary(wide)$rows[5, 6] / 1000 > 5 * cos2,
      "summary with nd" = stops(summary(ca::ca(smoke, nd = 2)), "non-conformable")
    )
  },
  FactoMineR = function() {
    copied <- rbind(survey, survey[1, ])
    both <- function(...) FactoMineR::MCA(copied, ind.sup = 872, graph = FALSE, ...)
    whole <- both()
    part <- both(excl = c(3, 8))
    table <- FactoMineR::CA(rbind(smoke, copy = smoke[1, ]), row.sup = 6, excl = 4, graph = FALSE)
    stopifnot(
      "no excl" = near(whole$ind.sup$coord, whole$ind$coord[1, ]),
      "MCA" = !near(part$ind.sup$coord, part$ind$coord[1, ]),
      "cos2" = all(is.nan(part$ind.sup$cos2)),
      "CA" = !near(table$row.sup$coord, table$row$coord[1, ]),
      "Burt" = stops(both(excl = c(3, 8), method = "Burt"), "length zero")
    )
  },
  MASS = function() stopifnot(stops(MASS::mca(MASS::farms, nf = 1), "dimnames")),
  vegan = function() {
    fit <- vegan::cca(rbind(c(1e5, 1e5, 0), c(1e5, 1e5 + 30, 0), c(1, 1, 1e5)))
    shares <- summary(vegan::eigenvals(fit))["Proportion Explained", ]
    stopifnot(fit$CA$rank == 1, shares == 1, fit$CA$eig < fit$tot.chi - 1e-9)
  }
)
findings[[commandArgs(trailingOnly = TRUE)]]()
