# make            build build/bbcpop; installs nothing, and names the packages that are missing
# make MPI=1      the same on MPI, for mpirun and srun; installs what is missing
# make demo       install what is missing, build, and solve an example
# make test       install what is missing, build, and run all tests
#                 (also test-sanitized, test-races, test-ranks and lint)
# make install    under PREFIX and DESTDIR; also uninstall, dist and deb
# tests/*/*.mk add bench, bench-full, claims, fuzz and soak, which also install what is missing.

BUILD ?= build
CFLAGS ?= -O3 -g
MPICC ?= mpicc
PREFIX ?= /usr/local
# Debian's own, for which its python3-* packages are made.
PYTHON ?= /usr/bin/python3

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
            -Wmissing-prototypes -Wvla -Wformat=2 $(WERROR)
# The error bounds assume that each operation rounds once, so only the kernels may fuse.
LANGUAGE := -std=c11 -D_GNU_SOURCE -fopenmp -ffp-contract=off -fno-math-errno
INCLUDES := -Isrc -I.
AVX2 := -mavx2 -mfma -ffp-contract=fast
AVX512 := -mavx512f -mavx512dq -mavx512vl -mfma -ffp-contract=fast
PACKER_LIBS := -lz -lbz2 -llzma -lzstd
FORMAT_LIBS := -lcjson -lgmp $(PACKER_LIBS) -lm
LIBS := -llapacke -lopenblas -lmetis $(FORMAT_LIBS)

# These reorder, fuse or widen operations, or assume away infinities and tiny numbers. Some do so
# from LDFLAGS alone, by linking start-up code that flushes subnormal numbers to zero.
UNSAFE_MATH := -Ofast -ffast-math -funsafe-math-optimizations -fassociative-math -freciprocal-math \
               -ffinite-math-only -fno-signed-zeros -fsingle-precision-constant -fapprox-func \
               -fno-honor-nans -fno-honor-infinities -ffp-contract=% -ffp-model=% \
               -ffp-eval-method=extended -fdenormal-fp-math=p% -mdaz-ftz -mfpmath=% -mpc32 -mpc64
SAFE_MATH := -ffp-contract=off -ffp-model=strict -mfpmath=sse
REFUSED := $(filter-out $(SAFE_MATH),$(filter $(UNSAFE_MATH),$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS)))
ifneq ($(and $(REFUSED),$(filter-out clean uninstall,$(or $(MAKECMDGOALS),all))),)
$(error $(sort $(REFUSED)) would make the bounds false; take it out of CC, CPPFLAGS, CFLAGS and LDFLAGS)
endif

# The program takes OpenBLAS and GCC's OpenMP from their archives where it can. It then starts in
# half the time, and can set both up before they read the environment (see src/cli/main.c).
found = $(filter /%,$(shell $(CC) -print-file-name=$(1)))
IS_CLANG = $(findstring clang,$(shell $(CC) --version))
STATIC_OPENMP = $(if $(IS_CLANG),,$(call found,libgomp.a))
STATIC_BLAS = $(call found,liblapacke.a) $(call found,libopenblas.a) $(call found,libgfortran.so.5)
# Loading the four packers would add a sixth to that time.
STATIC_PACKERS = $(foreach lib,$(PACKER_LIBS),$(or $(call found,$(lib:-l%=lib%.a)),$(lib)))
PROGRAM_LIBS = $(if $(word 3,$(STATIC_BLAS)),$(STATIC_BLAS),-llapacke -lopenblas) $(STATIC_PACKERS) \
               $(filter-out -llapacke -lopenblas $(PACKER_LIBS),$(LIBS)) $(or $(STATIC_OPENMP),-fopenmp) -pthread

LIBRARY_SOURCES := $(filter-out src/cli/main.c %_mpi.c,$(sort $(shell find src formats -name "*.c")))
ifeq ($(filter x86_64-%,$(shell $(CC) -dumpmachine 2>/dev/null || echo x86_64-)),)
LIBRARY_SOURCES := $(filter-out %_avx2.c %_avx512.c,$(LIBRARY_SOURCES))
endif
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
PYTHON_TESTS := $(wildcard tests/*/test_*.py)
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/unit/support/*.c))

PACKAGES = CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' PYTHON='$(PYTHON)' FUZZ_CC='$(FUZZ_CC)' \
           MPICC='$(MPICC)' bash .packaging/packages
# For the builds that demo and test start: every core, unless the caller chose.
ALL_CORES = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
# A finding exits with 99, which no test takes for one of the program's own statuses.
SANITIZED_ENV := ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
SANITIZED_MAKE = $(SANITIZED_ENV) $(MAKE) $(ALL_CORES) BUILD=$(BUILD)/sanitized \
                 CFLAGS='-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all'

.PHONY: all demo test test-sanitized test-races test-programs run-tests unit relink clean
.SECONDARY:
.DELETE_ON_ERROR:
MAKEFLAGS += --no-print-directory

all: $(BUILD)/bbcpop

demo:
	@$(PACKAGES) install build
	@$(MAKE) $(ALL_CORES) all
	$(BUILD)/bbcpop --pretty data/example.pop

$(BUILD)/packages-checked:
	@$(PACKAGES) check build
	@mkdir -p $(@D) && touch $@

$(BUILD)/%_avx2.o: VECTOR := $(AVX2)
$(BUILD)/%_avx512.o: VECTOR := $(AVX512)
# GCC packs the two halves of a Ball through memory, and each such load waits for its stores.
$(addsuffix /%.o,$(addprefix $(BUILD)/,formats src/base src/model src/reduce)): VECTOR := -fno-tree-slp-vectorize

# V=1 shows whole commands.
show = $(if $(V),,@echo '$(1) $@';)

$(BUILD)/%.o: %.c | $(BUILD)/packages-checked
	@mkdir -p $(@D)
	$(call show,CC) $(CC) $(LANGUAGE) $(INCLUDES) $(WARNINGS) $(VECTOR) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libbbcpop.a: $(LIBRARY_OBJECTS)
	$(call show,AR) rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/bbcpop $(BUILD)/bbcpop-for-deb $(BUILD)/bbcpop-mpi: $(BUILD)/src/cli/main.o $(BUILD)/libbbcpop.a
	$(call show,LD) $(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) $(PROGRAM_LIBS) -o $@

# With MPI, one object takes the place of the library's ranks.o. The tests and the benchmark use
# bbcpop-mpi, which leaves the plain program as it is.
MPI_OBJECT := $(BUILD)/src/system/ranks_mpi.o
HAS_MPI := $(filter 1,$(MPI))
MPI_PROGRAMS := $(BUILD)/bbcpop-mpi $(if $(HAS_MPI),$(BUILD)/bbcpop)
$(MPI_PROGRAMS): $(MPI_OBJECT)
$(MPI_PROGRAMS) $(MPI_OBJECT): private override CC = $(MPICC)
$(MPI_OBJECT) $(if $(HAS_MPI),$(BUILD)/packages-checked): | $(BUILD)/mpi-checked

$(BUILD)/mpi-checked:
	@$(PACKAGES) install build mpi
	@mkdir -p $(@D) && touch $@

# The program is linked again when MPI changes.
ifneq ($(HAS_MPI),$(file <$(BUILD)/has-mpi))
$(BUILD)/bbcpop: relink
endif
relink:
	@mkdir -p $(BUILD) && rm -f $(BUILD)/bbcpop && echo $(HAS_MPI) >$(BUILD)/has-mpi

$(BUILD)/tests/support.a: $(UNIT_SUPPORT)
	@mkdir -p $(@D)
	$(call show,AR) rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/tests/unit/test_out_of_memory: LIBS += -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(BUILD)/tests/support.a $(BUILD)/libbbcpop.a
	$(call show,LD) $(CC) -fopenmp $(CFLAGS) $(LDFLAGS) $^ -lcmocka $(LIBS) -o $@

test-programs: all $(UNIT_TESTS)

unit: $(UNIT_TESTS)
	@for test in $^; do $$test || exit 1; done

test:
	@$(PACKAGES) install build deb test
	@$(MAKE) $(ALL_CORES) run-tests

# The tests of packaging make builds of their own, so once is enough for them.
test-sanitized:
	+@$(SANITIZED_MAKE) run-tests SKIPPED_TESTS=tests/cli/test_packaging.py

# Each solve keeps to one thread, since ThreadSanitizer cannot see OpenMP's own locks.
RACE_TEST = $(BUILD)/races/tests/unit/test_driver
test-races:
	+@$(MAKE) $(ALL_CORES) BUILD=$(BUILD)/races CFLAGS='-O1 -g1 -fsanitize=thread' $(RACE_TEST)
	@OPENBLAS_NUM_THREADS=1 $(PYTHON) tests/run.py $(RACE_TEST)

# The unit tests go first: the longest is among them, and should not be left to run alone.
run-tests: test-programs
	@BBCPOP=$(BUILD)/bbcpop $(PYTHON) tests/run.py $(filter-out $(SKIPPED_TESTS),$(UNIT_TESTS) $(PYTHON_TESTS))

clean:
	rm -rf $(BUILD)

include .ci/lint.mk .packaging/install.mk
-include tests/*/*.mk
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
