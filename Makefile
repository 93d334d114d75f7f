# `make help` lists the targets. CC, CPPFLAGS, CFLAGS, LDFLAGS, PREFIX and DESTDIR are honoured.
# V=1 prints each command in full.

include .make/libraries.mk

ifneq ($(filter deps,$(MAKECMDGOALS)),)

# The other goals get a make of their own, which then finds what has just been installed.
LATER := $(filter-out deps,$(MAKECMDGOALS))
.PHONY: deps $(LATER)
deps:
	@CC="$(CC)" CPPFLAGS="$(CPPFLAGS)" HEIF_PLUGINS="$(HEIF_PLUGINS)" sh .make/deps.sh $(BUILD_NEEDS)
	$(if $(LATER),@$(MAKE) --no-print-directory $(LATER))
$(LATER): deps
	@:

else

BUILD ?= build
CFLAGS ?= -O2 -g
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)
VERSION := $(shell sed -n 's/.*define PYR_VERSION "\(.*\)"/\1/p' lib/pyr.h)

# A recipe announces its file with $(call show,VERB), and hides its commands behind $(Q).
ifneq ($(V),1)
Q := @
show = $(if $(findstring s,$(firstword -$(MAKEFLAGS))),,@printf '  %-5s %s\n' $(1) $@)
endif

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wformat=2 -Wundef -Wwrite-strings -Wcast-qual

LIBS := -lpng -ljpeg -lz -lresolv -lm -ldl -pthread

# The last flags keep arithmetic as written, so that every build gives the same bytes.
DIALECT = -std=c11 -D_GNU_SOURCE -Ilib -Icmd $(OPTIONAL_CPPFLAGS) $(CPPFLAGS)
COMPILE = $(CC) $(DIALECT) $(WARNINGS) $(CFLAGS) -pthread -MMD -MP \
	-fPIC -fno-semantic-interposition -fno-lto -fno-fast-math -ffp-contract=off

# Each lib/kernel/NAME.c is compiled once for each instruction set.
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
ISAS := scalar $(if $(filter x86_64%,$(MACHINE)),sse2 avx2 avx512) \
	$(if $(filter aarch64%,$(MACHINE)),neon)
ISA_scalar := -DLANES=1 -fno-tree-vectorize -fno-tree-slp-vectorize
ISA_sse2 := -DLANES=4
ISA_avx2 := -DLANES=8 -mavx2
ISA_avx512 := -DLANES=16 -mavx512f -mavx512bw -mavx512vl -mavx512dq
ISA_neon := -DLANES=4

objects_of = $(patsubst %.c,$(BUILD)/obj/%$(2).o,$(1))
KERNELS := $(filter-out %/dispatch.c,$(wildcard lib/kernel/*.c))
KERNEL_OBJECTS := $(foreach isa,$(ISAS),$(call objects_of,$(KERNELS),.$(isa))) \
	$(call objects_of,lib/kernel/dispatch.c)
LIB_OBJECTS := $(call objects_of,$(filter-out lib/kernel/%,$(wildcard lib/*/*.c lib/*/*/*.c))) \
	$(KERNEL_OBJECTS) $(BUILD)/obj/lib/tiles/viewer.html.o
COMMON_OBJECTS := $(call objects_of,$(wildcard cmd/common/*.c cmd/common/*/*.c))
TOOLS := $(patsubst cmd/%.c,$(BUILD)/bin/%,$(wildcard cmd/pyr-*.c))

.PHONY: all help clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(TOOLS) $(BUILD)/libpyr.a ## the tools, in build/bin, and libpyr.a

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call show,CC)
	$(Q)$(COMPILE) -c -o $@ $<

# NAME.html becomes the string NAME_html.
$(BUILD)/obj/%.html.o: %.html
	@mkdir -p $(@D)
	$(call show,CC)
	$(Q){ echo 'const char $(*F)_html[] = {'; od -An -v -to1 $< | sed "s/[0-7]\{3\}/'\\\\&',/g"; echo '0};'; } >$(@:.o=.c)
	$(Q)$(COMPILE) -c -o $@ $(@:.o=.c)

define kernel_rule
$(BUILD)/obj/%.$(1).o: %.c
	@mkdir -p $$(@D)
	$$(call show,CC)
	$$(Q)$$(COMPILE) -O3 -fno-math-errno -fno-trapping-math -DISA=$(1) $$(ISA_$(1)) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_rule,$(isa))))

# The library is rebuilt when an optional one comes or goes. A choice that has changed is phony.
STAMPS := $(addprefix $(BUILD)/,$(CHOICES))
.PHONY: $(foreach stamp,$(STAMPS),$(if $(wildcard $(stamp)),,$(stamp)))
$(filter-out $(KERNEL_OBJECTS),$(LIB_OBJECTS)): $(STAMPS)
$(STAMPS):
	@mkdir -p $(@D) && rm -f $(basename $@).* && touch $@

# One object, in which only the names of pyr.h stay global.
$(BUILD)/libpyr.a: $(LIB_OBJECTS)
	$(call show,AR)
	$(Q)$(CC) -r -nostdlib -o $(BUILD)/obj/pyr.o $^
	$(Q)$(OBJCOPY) --wildcard --keep-global-symbol='pyr_*' $(BUILD)/obj/pyr.o
	$(Q)rm -f $@
	$(Q)$(AR) rcs $@ $(BUILD)/obj/pyr.o

$(BUILD)/bin/%: $(BUILD)/obj/cmd/%.o $(COMMON_OBJECTS) $(BUILD)/libpyr.a
	@mkdir -p $(@D)
	$(call show,LINK)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

clean: ## remove the build folder
	rm -rf $(BUILD)

help:
	@printf '%-12s%s\n' deps 'install the packages that are missing (Debian, Ubuntu)'
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "%-12s%s\n", $$1, $$2 }' Makefile .make/*.mk

include .make/check.mk .make/install.mk
-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)

endif
