--- The families of settings that are written PREFIX.NAME, and for each prefix the key of a recipe that holds them.
return { ml = "ml", hypre = "hypre", parameter = "parameters" }
