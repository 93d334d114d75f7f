# The demo, the tests, and the other checks.

TEST_PROGRAMS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/*.c))
FUZZERS := $(patsubst tests/fuzz/%.c,$(BUILD)/fuzzers/%,$(wildcard tests/fuzz/*.c))
WITH_TOOLS = PATH="$(abspath $(BUILD))/bin:$(abspath $(BUILD))/tests:$$PATH"
DEMO ?= $(BUILD)/demo
TESTS ?= tests
FUZZ_SECONDS ?= 600

.PHONY: demo figure test test-programs bench fuzz fuzzers lint

demo: all $(BUILD)/tests/scene ## blend two generated pictures, or A=file and B=file
	@$(WITH_TOOLS) sh tests/demo.sh "$(DEMO)" "$$A" "$$B"

figure: all $(BUILD)/tests/scene ## remake the README's picture (needs Netpbm)
	$(WITH_TOOLS) bash .make/figure.sh man/blend.jpg

test-programs: $(TEST_PROGRAMS)

test: all test-programs ## run the tests; PYR_CORPUS names the public images
	PYR_BUILD="$(abspath $(BUILD))" bats $(BATSFLAGS) $(TESTS)

bench: all $(BUILD)/tests/scene ## time the tools beside their peers; takes A=file and B=file
	@$(WITH_TOOLS) bash tests/bench/bench.sh $(BUILD)/bench "$$A" "$$B"

$(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(LIB_OBJECTS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

# These need no codec, so a bare cross-compiler can build them.
$(BUILD)/tests/kernels $(BUILD)/tests/feature_kernels: $(KERNEL_OBJECTS)
$(addprefix $(BUILD)/tests/,kernels feature_kernels pic scene): $(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lm -pthread

fuzz: all $(BUILD)/tests/scene ## fuzz each parser for FUZZ_SECONDS (needs clang)
	$(MAKE) fuzzers BUILD=$(BUILD)/fuzz CC=clang \
		CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
	$(WITH_TOOLS) bash tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ)

fuzzers: $(FUZZERS)

$(BUILD)/fuzzers/%: $(BUILD)/obj/tests/fuzz/%.o $(BUILD)/obj/cmd/common/values.o $(LIB_OBJECTS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(LIBS)

lint: ## clang-format, clang-tidy, shellcheck and mandoc
	clang-format --dry-run --Werror $(wildcard cmd/*.c cmd/*/*.[ch] lib/*.h lib/*/*.[ch] lib/*/*/*.[ch] tests/*/*.[ch])
	printf '%s\n' $(wildcard cmd/*.c cmd/*/*.c lib/*/*.c lib/*/*/*.c tests/*/*.c) | xargs -P "$$(nproc)" -I {} \
		clang-tidy --quiet {} -- $(DIALECT) -DISA=$(lastword $(wordlist 1,3,$(ISAS))) \
		$(ISA_$(lastword $(wordlist 1,3,$(ISAS)))) -fno-caret-diagnostics
	shellcheck -x $(wildcard .ci/run .make/*.sh tests/*.bats tests/*.bash tests/*.sh tests/*/*.sh)
	cd man && mandoc -Tlint *.[1357]
