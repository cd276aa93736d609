-- Numbers from a user's files, which formulas look up by their place among the program's data.
local prelude = ...
local native = prelude.native
local data = {}

---The text of a file, or nil and a cause.
---@type fun(path: string): string?, string?
data.text = native.read

---The shape of each dataset of an HDF5 file's root, or nil and a cause.
---@type fun(path: string): table<string, integer[]>?, string?
data.shapes = native.dataset_shapes

---@type fun(path: string, name: string): number[]
data.numbers = native.dataset_numbers

---Adds numbers to the program's data. Returns the place of the first, and their hash.
---@type fun(numbers: number[]): integer, string
data.keep = native.keep_numbers

---Likewise for a dataset; or nil and a complaint.
---@type fun(path: string, name: string): integer?, string
data.keep_dataset = native.keep_dataset

---@param place number
---@return number
function data.lookup(place) return native.op("lookup", place) end

return data
