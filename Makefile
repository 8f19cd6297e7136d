# make            builds terrabake and libterrabake, and terraview and the GDAL module where their libraries exist
# make check      runs the tests; check-sanitized runs them under ASan and UBSan; TB_THOROUGH=1 adds slow ones
# make check-portable  checks the samples of other compilers, flags and CPUs
# make check-interop   checks the files with engines, GIS tools and job schedulers
# make check-threads   runs threaded work under ThreadSanitizer
# make fuzz       fuzzes each parser for FUZZ_SECONDS
# make lint       runs the linters and the compiler with -Werror, and checks the order of src/folders.mk
# make bench      measures speed; LONG=1 adds the slow rows, and FASTNOISE2=path/to/libFastNoise.so that peer
# make install    honours PREFIX, LIBDIR and DESTDIR, as does uninstall
# make dist, deb  leave a source tarball, or Debian packages, in build/

CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
BUILD ?= build
PKG_CONFIG ?= pkg-config
# Debian's own Python, which is the one that sees Debian's python3-* packages.
PYTHON ?= /usr/bin/python3

# Each library as its pkg-config name and its Debian package.
LIBRARIES := libpng:libpng-dev zlib:zlib1g-dev libisal:libisal-dev libcrypto:libssl-dev \
	inih:libinih-dev jansson:libjansson-dev \
	libjpeg:libjpeg-dev libtiff-4:libtiff-dev OpenEXR:libopenexr-dev
# Fedora has only the headers of stb, whose code is then compiled here.
ifeq ($(shell $(PKG_CONFIG) --exists stb 2>/dev/null && echo found),found)
LIBRARIES += stb:libstb-dev
else
STB_INCLUDES ?= -idirafter /usr/include/stb
STB_OBJECTS := $(patsubst %,$(BUILD)/stb/stb_%.o,image image_write perlin)
endif
MODULES := $(foreach library,$(LIBRARIES),$(firstword $(subst :, ,$(library))))

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# These follow the user's flags: a fused multiply-add or a reordered sum would change the samples.
EXACT := -ffp-contract=off -fno-fast-math -fno-math-errno
INCLUDES := -Isrc -D_GNU_SOURCE $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(MODULES) 2>/dev/null)) \
	$(STB_INCLUDES)
# Of OpenEXR only the C core is used, and the rest would bring the C++ runtime.
LIBS := -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(MODULES) 2>/dev/null) -lm
# The programs and the shared library are linked from the same objects.
SHAREABLE := -fPIC -fno-semantic-interposition
COMPILE = $(CC) -std=c11 -pthread $(INCLUDES) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(EXACT) $(SHAREABLE)
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS) $(EXACT)
# These flags would link code that makes the whole process flush tiny numbers to zero.
LINK_SHARED = $(filter-out -Ofast -ffast-math -funsafe-math-optimizations,$(LINK)) -shared

# Every *.simd.c is compiled once for each instruction set. src/base/isa.c tests the CPU for the same features.
ISAS := base $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),avx2 avx512)
FLAGS_avx2 := -DTB_FOR_AVX2 -mavx2
FLAGS_avx512 := -DTB_FOR_AVX512 -mavx512f -mavx512bw -mavx512dq -mavx512vl

objects = $(patsubst %.c,$(BUILD)/%.o,$(filter-out %.simd.c,$1)) \
	$(foreach isa,$(ISAS),$(patsubst %.simd.c,$(BUILD)/%.$(isa).o,$(filter %.simd.c,$1)))

include src/folders.mk
sources = $(wildcard $(2:%=$1/%/*.c))

CORE := $(BUILD)/libterrabake.a
CORE_SOURCES := $(call sources,src,$(CORE_FOLDERS))
CLI_SOURCES := $(call sources,src,cli)
API_SOURCES := $(call sources,src,api)
UNIT_SOURCES := $(call sources,tests,$(CORE_FOLDERS) api) tests/support/unit_main.c tests/support/fields.c

.PHONY: all check check-sanitized check-portable lint bench clean FORCE
.DELETE_ON_ERROR:

all: $(BUILD)/terrabake

# Holds the command lines, so that everything is rebuilt when they change.
$(BUILD)/flags: export COMMANDS = $(COMPILE) $(LINK) $(LIBS) $(LDLIBS)
$(BUILD)/flags: FORCE
	@PKG_CONFIG='$(PKG_CONFIG)' scripts/need-libraries $(LIBRARIES)
ifdef STB_OBJECTS
	@$(COMPILE) -E -include stb_image.h -x c /dev/null >/dev/null 2>&1 || \
		{ echo 'The headers of stb are missing. On Debian: apt-get install libstb-dev' >&2; exit 1; }
endif
	@mkdir -p $(@D)
	@printf '%s\n' "$$COMMANDS" | cmp -s - $@ || printf '%s\n' "$$COMMANDS" >$@

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c $< -o $@

# Lanes past the end of a row hold junk. No result depends on them, but their overflow must be defined.
define kernel_rule
$$(BUILD)/%.$1.o: %.simd.c $$(BUILD)/flags
	@mkdir -p $$(@D)
	$$(COMPILE) -fwrapv $$(FLAGS_$1) -MMD -MP -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_rule,$(isa))))

$(BUILD)/stb/%.o: $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) -w -fno-sanitize=undefined -D$$(echo $* | tr a-z A-Z)_IMPLEMENTATION -include $*.h -x c -c /dev/null -o $@

$(CORE): $(call objects,$(CORE_SOURCES)) $(STB_OBJECTS)
	rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/terrabake: $(call objects,$(CLI_SOURCES)) $(CORE)
	$(LINK) $^ $(LIBS) $(LDLIBS) -o $@

$(call objects,$(UNIT_SOURCES)): private INCLUDES += -iquote tests

$(BUILD)/unit-tests: $(call objects,$(UNIT_SOURCES) $(API_SOURCES)) $(CORE)
	@PKG_CONFIG='$(PKG_CONFIG)' scripts/need-libraries cmocka:libcmocka-dev
	$(LINK) $^ $(LIBS) $$($(PKG_CONFIG) --libs cmocka) $(LDLIBS) -o $@

check: all $(BUILD)/unit-tests
	@PYTHON='$(PYTHON)' scripts/run-tests $(BUILD)

SANITIZE := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
check-sanitized:
	@TB_SANITIZED=1 $(MAKE) --no-print-directory check BUILD=$(BUILD)/sanitized CFLAGS='-O1 -g1 $(SANITIZE)'

check-portable:
	@MAKE='$(MAKE)' PYTHON='$(PYTHON)' scripts/check-portable $(BUILD)

lint:
	$(MAKE) --no-print-directory all BUILD=$(BUILD)/strict CFLAGS='-O2 -Werror'
	$(PYTHON) scripts/check-folders src $(BUILD)/strict/src --order $(FOLDERS) --core $(CORE_FOLDERS) api
	PYTHON='$(PYTHON)' scripts/lint -std=c11 -iquote tests -Isrc/api $(INCLUDES) $(VIEW_INCLUDES) $(GDAL_INCLUDES)

$(BUILD)/bench-peers: $(call objects,tests/bench/peers.c tests/bench/fastnoise.c) $(BUILD)/tests/bench/libnoise.o $(CORE)
	$(CXX) -pthread $(LDFLAGS) $^ $(LIBS) -lnoise -ldl $(LDLIBS) -o $@

$(BUILD)/tests/bench/libnoise.o: tests/bench/libnoise.cpp tests/bench/libnoise.h
	@mkdir -p $(@D)
	$(CXX) -O2 -c $< -o $@

$(BUILD)/bench-walk: $(BUILD)/tests/bench/walk.o $(BUILD)/libterrabake.so
	$(LINK) $^ -Wl,-rpath,'$$ORIGIN' $(LDLIBS) -o $@

$(BUILD)/bench/node_modules/delatin:
	npm install --prefix $(BUILD)/bench --no-save --no-audit --no-fund --ignore-scripts delatin@0.2.0

bench: $(BUILD)/terrabake $(BUILD)/bench-peers $(BUILD)/bench-walk bench-release \
	$(if $(shell command -v npm),$(BUILD)/bench/node_modules/delatin)
	$(PYTHON) -B tests/bench/bench.py --build $(BUILD) $(if $(LONG),--long) \
		$(if $(FASTNOISE2),--fastnoise2 '$(FASTNOISE2)') $(ONLY)

clean:
	rm -rf $(BUILD)

include src/api/api.mk src/view/view.mk src/gdal/gdal.mk scripts/install.mk $(wildcard tests/*/*.mk)

-include $(wildcard $(BUILD)/src/*/*.d $(BUILD)/tests/*/*.d)
