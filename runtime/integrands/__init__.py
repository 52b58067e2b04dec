"""One block's work: an estimator as a function of the normals, and its sums."""
