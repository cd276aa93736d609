---@meta
-- What cases and schemes can use, for the Lua language server. fluxsmith does not load this file.

---@class State
---@field rho? number
---@field u? number
---@field v? number
---@field w? number
---@field p? number
---@field T? number in place of `rho` or of `p`
---@field [string] number scalars, and the primitives of other equations

---@class Vector: number[]
---@operator add(Vector): Vector
---@operator sub(Vector): Vector
---@operator mul(number): Vector
---@operator div(number): Vector
---@operator unm: Vector

---@class Condition
---@operator band(Condition): Condition
---@operator bor(Condition): Condition
---@operator bnot: Condition

---@class FullState: State
---@field c number the speed of sound
---@field e number the specific internal energy
---@field T number
---@field velocity Vector
---@field speed number

---@class Side: FullState
---@field q Vector conserved variables
---@field f Vector the physical flux, with Σ
---@field push Vector f - un * q
---@field un number the normal velocity
---@field sigma number
---@field direction 1|2|3

---The cell k places from a face's low cell.
---@class Cells: { [integer]: Side }
---@field side fun(q: Vector, sigma?: number): Side of any other state
---@field change fun(value: number, inputs: number[], changes: number[]): number to first order
---@field flow fun(k: integer): Flow
---@field waves fun(a?: Side, b?: Side): { speeds: Vector, split: (fun(q: Vector): Vector), join: (fun(w: Vector): Vector) }
---@field reconstruct fun(part: Named|function, values: (fun(k: integer): Vector), variables?: string): Vector, Vector
---@field sides fun(part: Named|function, variables?: string): Side, Side
---@field between fun(flux: Named|function, L: Side, R: Side): Vector
---@field across fun(flux: Named): Vector
---@field direction 1|2|3
---@field predicts boolean the stage's result is only the next stage's input

---@class Flow: FullState
---@field q Vector
---@field x number
---@field y number
---@field z number
---@field t number
---@field dimension 1|2|3
---@field spacing number[]
---@field delta number the largest spacing
---@field gradient Vector[] of velocity i along direction j
---@field div number
---@field hoop number the radial velocity over the radius, or 0
---@field hoops integer how many directions close around the radius
---@field derivative fun(value: number, d: integer): number
---@field shift fun(value: number, d: integer, cells: integer): number
---@field neighbor fun(value: number, d: integer, side: -1|1): number
---@field filter fun(value: number): number
---@field sum fun(term: fun(d: integer): number): number

---@alias Terms { sigma?: number, diffusivity?: number, viscosity?: number, bulk?: number, conductivity?: number }

---A part; calling it with a table of options configures a copy.
---@alias Part<Options> fun(options: Options): table
---@alias Named string|table|Part<table>
---@alias BoundaryKind "outflow"|"wall"|"no_slip"|"axis"|State|table
---@alias Boundary "periodic"|BoundaryKind|fun(x: number, y: number, z: number, t: number): BoundaryKind
---@alias Distance fun(x: number, y: number, z: number): number
---@alias Formulas table<string, fun(flow: Flow): number>

---@class Gas
---@field gamma? number 1.4
---@field R? number 1
---@field eos? Named "ideal"
---@field mu? number|Named|fun(state: FullState): number
---@field bulk? number|Named|fun(state: FullState): number
---@field prandtl? number

---@class Sponge
---@field rate fun(x: number, y: number, z: number): number
---@field state State|fun(x: number, y: number, z: number): State

---@class Case
---@field domain number[][] one { low, high } a dimension
---@field cells integer[]
---@field boundary string|table<"x"|"y"|"z", Boundary|Boundary[]>
---@field initial State|table|fun(x: number, y: number, z: number): State
---@field t_end? number
---@field steps? integer
---@field cfl? number 0.5
---@field dt? number
---@field max_dt? number
---@field scheme? string|table "igr"
---@field gas? Gas
---@field equations? Named "euler"
---@field scalars? string[]
---@field bounds? table<string, number[]|false>
---@field source? Named|fun(x: number, y: number, z: number, t: number, state: FullState): table<string, number>
---@field exact? fun(x: number, y: number, z: number, t: number): State
---@field reference? { scheme?: string, cells: integer }
---@field jump_width? number 2 cells
---@field cell_averages? boolean
---@field smooth_data? boolean
---@field smoothing? integer|"auto"
---@field output_every? number a time
---@field history_every? integer steps
---@field checkpoint_every? integer steps
---@field wall_time? number|string seconds, or "1:30:00"
---@field fields? Formulas
---@field integrals? Formulas
---@field maxima? Formulas
---@field probes? table<string, number[]>
---@field stretch? table<"x"|"y"|"z", table|fun(s: number): number>
---@field geometry? "cartesian"|"axisymmetric"|"cylindrical"|"spherical"
---@field solid? Distance|table
---@field sponge? Sponge
---@field equilibrium? boolean|State|fun(x: number, y: number, z: number): State
---@field averages? Formulas|{ from?: number }
---@field slices? table<string, { x?: number, y?: number, z?: number, every: number }>
---@field zoom? number[][]

---@class Scheme
---@field reconstruction? Named|fun(v: table<integer, number>): number
---@field flux Named|fun(L: Side, R: Side): Vector
---@field regularization? Named|fun(flow: Flow): number|Terms, number?
---@field subgrid? Named
---@field integrator? Named "ssprk3"
---@field variables? "conserved"|"primitive"|"characteristic"
---@field dimension? 1|2|3
---@field cfl? number 0.5
---@field cfl_diagonal? number
---@field cfl_shock? number
---@field cfl_growth? number
---@field jump_width? number 2 cells
---@field widths? "largest"|"gradient"
---@field safeguard? boolean true

---@type fun(settings: Case): table
case = nil
---@type fun(settings: Scheme): table
scheme = nil

---Declares a value that `--set NAME=VALUE` overrides.
---@generic T: number|string|boolean
---@param name string
---@param default T
---@return T
function param(name, default) end

---`a` where `distance` is negative and `b` elsewhere; smoothed for a regularized scheme, or over the length `width`.
---@generic T: State|number
---@param distance number
---@param a T
---@param b T
---@param width? number
---@return T
function jump(distance, a, b, width) end

---@generic T
---@param condition Condition|boolean
---@param a T
---@param b T
---@return T
function where(condition, a, b) end

---Like `where`, but `a` is computed only around the cells where the condition holds.
---@generic T
---@param condition Condition|boolean
---@param a T
---@param b T
---@return T
function rarely(condition, a, b) end

---@type fun(a: number, b: number): Condition
less = nil
---@type fun(a: number, b: number): Condition
less_equal = nil
---@type fun(items: number[]|integer, component?: fun(index: integer): number): Vector
vector = nil
---@type fun(): number
spacing = nil
---@type fun(left: State, right: State, position: number, axis?: "x"|"y"|"z"): fun(x: number, y: number, z: number, t: number): State
riemann = nil
---@type fun(settings: { u?: number, v?: number, w?: number, temperature?: number }): table
wall = nil
---@type fun(path: string): table
snapshot = nil
---@type fun(settings: { at: number, ratio: number }): table
cluster = nil
---@type fun(state: State): table
farfield = nil
---@type fun(settings: { p: number }): table
outlet = nil
---@type fun(settings: { total_pressure: number, total_temperature: number, mach?: number }): table
inlet = nil
---@type fun(path: string): table<string, fun(x: number, y: number, z: number, t?: number): number>
data = nil
---@type fun(x: number, y?: number, z?: number, seed?: number): number
noise = nil

-- Bodies

---@type fun(settings: { distance: Distance, boundary?: "wall"|"no_slip"|table|function }): table
body = nil
---@type fun(settings: { center: number[], radius: number }): Distance
sphere = nil
---@type fun(spans: number[][]): Distance
box = nil
---@type fun(settings: { point: number[], normal: number[] }): Distance
half_space = nil
---@type fun(corners: number[][]): Distance
polygon = nil
---@type fun(...: Distance): Distance
union = nil
---@type fun(...: Distance): Distance
intersection = nil
---@type fun(shape: Distance): Distance
complement = nil

True, False = true, false

---`define` declares a part; the other members are the types of its options.
---@type { define: (fun(definition: { options?: table, name?: string, build: fun(options: table): any }): Part<table>), [string]: table }
parts = nil

-- Parts: eos

---@type Part<{ pressure: function, energy: function, sound_speed: function, temperature?: function, heat_capacity?: number, min_pressure?: number }>
equation_of_state = nil
---@type Part<{}>
ideal = nil
---@type Part<{ p_inf: number }>
stiffened = nil

-- Parts: equations

---@type Part<{}>
euler = nil
---@type Part<{ components: string[], primitives?: string[], conserved?: function, primitive?: function, flux: function, wave_speed: function, positive?: string[], energy?: string|false, sigma_flux?: function, eigenvectors?: function, momentum?: boolean }>
system = nil
---@type Part<{ gamma: number, p_inf?: number }[]>
two_fluid = nil

-- Parts: flux

---@type Part<{ damping?: number }>
acoustic = nil
---@type Part<{ mach?: number }>
ausm_up = nil
---@type Part<{ halves?: Named, characteristic?: boolean }>
flux_splitting = nil
---@type Part<{}>
hll = nil
---@type Part<{}>
hllc = nil
---@type Part<{ threshold?: number }>
hllc_hll = nil
---@type Part<{ smooth?: Named, rough?: Named, threshold?: number }>
hybrid = nil
---@type Part<{ entropy_fix?: number }>
roe = nil
---@type Part<{}>
rusanov = nil
---@type Part<{ order?: 2|4|6 }>
split_form = nil
---@type fun(formula: (fun(c: Cells): Vector)|{ [1]: (fun(c: Cells, L: Side, R: Side): Vector), sides: true }): table
stencil = nil

-- Parts: integrator

---@type Part<{}>
forward_euler = nil
---@type Part<{ a: number[][], b: number[], order?: integer }>
butcher = nil
---@type Part<{}>
jameson4 = nil
---@type Part<{}>
rk4 = nil
---@type Part<{ a: number[][], b: number[][] }>
shu_osher = nil
---@type Part<{}>
ssprk2 = nil
---@type Part<{}>
ssprk3 = nil
---@type Part<{}>
ssprk104 = nil

-- Parts: reconstruction

---@type Part<number[]|{ order: 1|3|5|7 }>
linear = nil
---@type Part<{}>
linear1 = nil
---@type Part<{}>
linear3 = nil
---@type Part<{}>
linear5 = nil
---@type Part<{}>
linear7 = nil
---@type Part<{ faces?: number[], cells?: number[] }>
compact = nil
---@type Part<{ steepness?: number }>
mp5 = nil
---@type Part<{ limiter?: "minmod"|"van_leer"|"mc"|"superbee" }>
muscl = nil
---@type Part<{}>
plm = nil
---@type Part<{}>
ppm = nil
---@type Part<{ cutoff?: number }>
teno5 = nil
---@type Part<{ weights?: "js"|"z", epsilon?: number }>
weno3 = nil
---@type Part<{ weights?: "js"|"z", epsilon?: number }>
weno3z = nil
---@type Part<{ weights?: "js"|"z", epsilon?: number }>
weno5 = nil
---@type Part<{ weights?: "js"|"z", epsilon?: number }>
weno5z = nil
---@type Part<{ weights?: "js"|"z", epsilon?: number }>
weno7 = nil

-- Parts: regularization

---@alias Solving { solver?: Named, sweeps?: integer, first_sweeps?: integer, every?: integer, tolerance?: number, max_sweeps?: integer, faces?: string }

---@type Part<{ alpha?: number, fixed_alpha?: number, filter?: boolean, faces?: string }>
artificial_viscosity = nil
---@type Part<Solving|{ equation: fun(flow: Flow): { source: number, mass: number, conductance: number|fun(d: integer): number } }>
elliptic = nil
---@type Part<Solving|{ alpha?: number, fixed_alpha?: number, source?: "paper"|"capped" }>
igr = nil
---@type Part<{ alpha?: number, fixed_alpha?: number, filter?: boolean, shear?: number, conduction?: number, faces?: string }>
lad = nil

-- Parts: solver

---@type Part<{}>
cg = nil
---@type Part<{}>
gauss_seidel = nil
---@type Part<{}>
jacobi = nil
---@type Part<{ omega?: number }>
sor = nil

-- Parts: source

---@type Part<number[]>
gravity = nil

-- Parts: subgrid

---@type Part<{ constant?: number }>
smagorinsky = nil

-- Parts: viscosity

---@type Part<{ mu_ref?: number, T_ref?: number, S?: number }>
sutherland = nil
