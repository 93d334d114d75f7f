# Run `make help` for the targets. CC, CPPFLAGS, CFLAGS, LDFLAGS, PREFIX and DESTDIR are honoured.

BUILD ?= build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wformat=2 -Wundef -Wwrite-strings -Wcast-qual
# libtiff is optional, and loaded on first use, so only its header is needed here.
TIFF ?= $(shell $(PKG_CONFIG) --atleast-version=4.5 libtiff-4 2>/dev/null && echo yes)
ifeq ($(TIFF),yes)
TIFF_CPPFLAGS := -DHAVE_TIFF $(shell $(PKG_CONFIG) --cflags libtiff-4)
endif
LIBS := -lpng -ljpeg -lz -lm -ldl -pthread

# The last flags keep arithmetic as written, so that every build gives the same bytes.
COMPILE = $(CC) -std=c11 -D_GNU_SOURCE -Ilib $(TIFF_CPPFLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) \
	-pthread -fPIC -fno-semantic-interposition -fno-lto -fno-fast-math -ffp-contract=off -MMD -MP

# Each lib/kernel/NAME.c is compiled once for each instruction set.
MACHINE := $(shell $(CC) -dumpmachine)
ISAS := scalar $(if $(filter x86_64%,$(MACHINE)),sse2 avx2 avx512) \
	$(if $(filter aarch64%,$(MACHINE)),neon)
ISA_scalar := -DLANES=1 -fno-tree-vectorize -fno-tree-slp-vectorize
ISA_sse2 := -DLANES=4
ISA_avx2 := -DLANES=8 -mavx2
ISA_avx512 := -DLANES=16 -mavx512f -mavx512bw -mavx512vl -mavx512dq
ISA_neon := -DLANES=4

KERNELS := $(filter-out %/dispatch.c,$(wildcard lib/kernel/*.c))
KERNEL_OBJECTS := $(foreach isa,$(ISAS),$(KERNELS:%.c=$(BUILD)/obj/%.$(isa).o))
LIB_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out $(KERNELS),$(wildcard lib/*/*.c))) \
	$(KERNEL_OBJECTS)
COMMON_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard cmd/common/*.c))
TOOLS := $(patsubst cmd/%.c,$(BUILD)/bin/%,$(wildcard cmd/pyr-*.c))
TEST_PROGRAMS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/*.c))

.PHONY: all objects test-programs test clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(TOOLS) $(BUILD)/libpyr.a

objects: $(LIB_OBJECTS)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

define kernel_rule
$(BUILD)/obj/%.$(1).o: %.c
	@mkdir -p $$(@D)
	$$(COMPILE) -O3 -fno-math-errno -fno-trapping-math -DISA=$(1) $$(ISA_$(1)) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_rule,$(isa))))

# One object, in which only the names of pyr.h stay global.
$(BUILD)/libpyr.a: $(LIB_OBJECTS)
	$(CC) -r -nostdlib -o $(BUILD)/obj/pyr.o $^
	$(OBJCOPY) --wildcard --keep-global-symbol='pyr_*' $(BUILD)/obj/pyr.o
	rm -f $@
	$(AR) rcs $@ $(BUILD)/obj/pyr.o

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(COMMON_OBJECTS) $(BUILD)/libpyr.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

$(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(LIB_OBJECTS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

test-programs: $(TEST_PROGRAMS)

test: all test-programs
	PYR_BUILD="$(abspath $(BUILD))" bats tests

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d)
