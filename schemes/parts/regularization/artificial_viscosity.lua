-- Plain artificial viscosity after von Neumann and Richtmyer: LAD without its filter.
return lad { filter = false }
