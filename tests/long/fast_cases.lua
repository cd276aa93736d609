-- Every shipped case runs to its end with igr_fast, on a small grid.
require("support").compile_quickly()

local small_cases = require "small_cases"
small_cases(" --scheme igr_fast", false, "burgers")
small_cases("", true)
