-- Every shipped case runs to its end with igr_fast, on a small grid.
require("support").compile_quickly()

require "small_cases" " --scheme igr_fast"
