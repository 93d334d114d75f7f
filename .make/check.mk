# The demo, the tests, and the other checks.

# Each tests/FOLDER/NAME.c becomes the program NAME, on the PATH of the tests.
TEST_SOURCES := $(filter-out tests/fuzz/%,$(wildcard tests/*/*.c))
program_of = $(addprefix $(BUILD)/tests/,$(basename $(notdir $(1))))
TEST_PROGRAMS := $(call program_of,$(TEST_SOURCES))
KERNEL_TESTS := $(filter %kernels,$(TEST_PROGRAMS))
FUZZERS := $(patsubst tests/fuzz/%.c,$(BUILD)/fuzzers/%,$(wildcard tests/fuzz/*.c))
WITH_TOOLS = PATH="$(abspath $(BUILD))/bin:$(abspath $(BUILD))/tests:$$PATH"
DEMO ?= $(BUILD)/demo
TESTS ?= $(filter-out tests/large/%,$(wildcard tests/*/*.bats))
TEST_JOBS ?= $(shell nproc)
FUZZ_SECONDS ?= 600

.PHONY: demo figure test test-programs kernel-tests bench fuzz fuzzers lint

demo: all $(BUILD)/tests/scene $(BUILD)/tests/valley ## run six jobs on generated pictures, or on PHOTOS=folder; or blend A=file and B=file
	@$(WITH_TOOLS) bash tests/demo.sh "$(DEMO)" "$$A" "$$B" "$$PHOTOS"

figure: demo ## remake the README's picture
	$(WITH_TOOLS) bash .make/figure.sh "$(DEMO)" man/jobs.jpg

test-programs: $(TEST_PROGRAMS)

kernel-tests: $(KERNEL_TESTS)

test: all test-programs ## run the tests, or TESTS=files; PYR_CORPUS names the public images
	$(Q)PYR_BUILD="$(abspath $(BUILD))" bash .make/test.sh $(TEST_JOBS) $(BATSFLAGS) $(TESTS)

bench: all $(BUILD)/tests/scene $(BUILD)/tests/viewpoint $(BUILD)/tests/photograph ## time the tools beside their peers; takes A=file and B=file
	@$(WITH_TOOLS) bash tests/bench/bench.sh $(BUILD)/bench "$$A" "$$B"

$(foreach source,$(TEST_SOURCES),$(eval $(call program_of,$(source)): $(call objects_of,$(source))))
CODEC_FREE := $(KERNEL_TESTS) $(call program_of,pic scene valley photograph)

$(filter-out $(CODEC_FREE),$(TEST_PROGRAMS)): $(LIB_OBJECTS)
	@mkdir -p $(@D)
	$(call show,LINK)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

# These need no codec, so a bare cross-compiler can build them.
$(KERNEL_TESTS): $(KERNEL_OBJECTS)
$(CODEC_FREE):
	@mkdir -p $(@D)
	$(call show,LINK)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lm -pthread

fuzz: all test-programs ## fuzz each parser and writer for FUZZ_SECONDS (needs clang)
	$(MAKE) fuzzers BUILD=$(BUILD)/fuzz CC=clang \
		CFLAGS='-O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
	$(WITH_TOOLS) bash tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ)

fuzzers: $(FUZZERS)

$(BUILD)/fuzzers/%: $(BUILD)/obj/tests/fuzz/%.o $(filter-out %/main.o,$(COMMON_OBJECTS)) $(LIB_OBJECTS)
	@mkdir -p $(@D)
	$(call show,LINK)
	$(Q)$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(LIBS)

# Each linter takes its own kind of file from FILES. Kernels are linted as AVX2, where that exists.
FILES := $(wildcard $(foreach folder,cmd lib tests,$(addprefix $(folder)/,*.[ch] */*.[ch] */*/*.[ch])) \
	.ci/run .make/*.sh $(addprefix tests/,*/*.bats *.*sh */*.*sh */*/*.*sh) man/*.[1357] \
	lib/*/*.html tests/*/*/*.mjs)
LINT_ISA := $(lastword $(wordlist 1,3,$(ISAS)))
LINT_C = $(filter %.c %.h,$(FILES))
LINT_SHELL = $(filter .ci/run %.sh %.bash %.bats,$(FILES))
LINT_PAGES = $(filter %.1 %.3 %.5 %.7,$(FILES))
LINT_HTML = $(filter %.html,$(FILES))
NODE_TOOLS := tests/tiles/browser
LINT_JS = $(filter %.mjs,$(FILES)) $(LINT_HTML:%=$(BUILD)/lint/%.js)

# A page's script, with all else blanked so that its lines keep their numbers.
$(BUILD)/lint/%.html.js: %.html
	@mkdir -p $(@D)
	$(Q)sed '/<script>/,/<\/script>/!s/.*//; s/<\/*script>//' $< >$@

lint: $(LINT_HTML:%=$(BUILD)/lint/%.js) ## lint C, shell, manuals and the viewer's page; all, or FILES=files
	$(Q)$(if $(LINT_HTML),tidy -quiet -errors $(LINT_HTML))
	$(Q)$(if $(strip $(LINT_JS)),$(NODE_TOOLS)/node_modules/.bin/eslint -c $(NODE_TOOLS)/eslint.config.mjs $(LINT_JS))
	$(Q)$(if $(LINT_HTML),$(NODE_TOOLS)/node_modules/.bin/tsc --noEmit --allowJs --checkJs --strict \
		--target es2022 $(filter %.js,$(LINT_JS)))
	$(Q)$(if $(LINT_C),clang-format --dry-run --Werror $(LINT_C))
	$(Q)printf '%s\n' $(filter %.c,$(FILES)) | xargs -r -P "$$(nproc)" -I {} \
		clang-tidy --quiet {} -- $(DIALECT) -DISA=$(LINT_ISA) $(ISA_$(LINT_ISA)) -fno-caret-diagnostics
	$(Q)printf '%s\n' $(LINT_SHELL) | xargs -r -P "$$(nproc)" -n 4 shellcheck -x
	$(Q)$(if $(LINT_PAGES),cd man && mandoc -Tlint $(abspath $(LINT_PAGES)))
