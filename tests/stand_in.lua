-- The variables with which a command runs its CUDA code on the stand-in, under AddressSanitizer.
local t = require "support"

return function()
  local object = os.getenv("TEST_FOLDER") .. "/stand_in.o"
  local script = [[test -e "$o" && exit
    ${MPICC:-mpicc} -x c++ -std=c++17 -O1 -fsanitize=address -c "$R/tests/cuda/stand_in.cpp" -o own.o
    mv own.o "$o"]]
  t.sh(("o=%s; %s"):format(object, script))
  local tools = ('NVCC="$R/tests/cuda/nvcc" CUDA_LIBS=%s '):format(object)
  local flags = 'CFLAGS="-Og -fsanitize=address" NVCCFLAGS=-fsanitize=address '
  return tools .. flags .. "ASAN_OPTIONS=detect_leaks=0 STAND_IN_AWARE_MPI=1 FLUXSMITH_POISON=1 "
end
