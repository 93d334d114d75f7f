# Installing and packaging.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions

# Only bash expands the ~ of PREFIX=~/.local, and the quotes below would keep it as a folder's name.
FOLDERS := DESTDIR PREFIX BINDIR LIBDIR INCLUDEDIR MANDIR COMPLETIONDIR
define expand_home
ifneq ($$(filter ~ ~/%,$$(firstword $$($(1)))),)
override $(1) := $$(or $$(HOME),$$(error $(1) starts with ~, but HOME is not set))$$(patsubst ~%,%,$$($(1)))
else ifneq ($$(filter ~%,$$(firstword $$($(1)))),)
$$(error $(1) starts with another user's ~; give the whole path)
endif
endef
$(foreach folder,$(FOLDERS),$(eval $(call expand_home,$(folder))))

NAMES := $(notdir $(TOOLS))
PAGES := $(notdir $(wildcard man/*.[1357]))
page_path = "$(DESTDIR)$(MANDIR)/man$(subst .,,$(suffix $(1)))/$(1)"
DIST := pyr-$(VERSION)

# apropos reads an index, which only the system's own folders have.
INDEX = $(if $(DESTDIR),,$(if $(filter /usr /usr/local,$(PREFIX)),-mandb -q "$(MANDIR)"))

.PHONY: install uninstall dist deb

# Made from --help, and so from the option tables. For a cross build, RUN names an emulator.
$(BUILD)/completions/%: $(BUILD)/bin/% cmd/common/completion.awk
	@mkdir -p $(@D)
	$(call show,GEN)
	$(Q)$(RUN) $< --help >$@.help
	$(Q)awk -v tool=$* -f cmd/common/completion.awk $@.help >$@

install: all $(NAMES:%=$(BUILD)/completions/%) ## install under DESTDIR and PREFIX (/usr/local)
	install -D -m 755 -t "$(DESTDIR)$(BINDIR)" $(TOOLS)
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(BUILD)/libpyr.a
	install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)" lib/pyr.h
	install -D -m 644 -t "$(DESTDIR)$(COMPLETIONDIR)" $(NAMES:%=$(BUILD)/completions/%)
	$(foreach page,$(PAGES),install -D -m 644 man/$(page) $(call page_path,$(page)) &&) :
	printf '%s\n' 'Name: pyr' 'Description: Image pyramids, streamed' 'Version: $(VERSION)' \
		'Cflags: -I"$(INCLUDEDIR)"' 'Libs: -L"$(LIBDIR)" -lpyr $(LIBS)' | \
		install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/pyr.pc"
	$(INDEX)

uninstall: ## remove what install put there
	rm -f $(foreach name,$(NAMES),"$(DESTDIR)$(BINDIR)/$(name)" "$(DESTDIR)$(COMPLETIONDIR)/$(name)")
	rm -f $(foreach page,$(PAGES),$(call page_path,$(page)))
	rm -f "$(DESTDIR)$(LIBDIR)/libpyr.a" "$(DESTDIR)$(LIBDIR)/pkgconfig/pyr.pc" \
		"$(DESTDIR)$(INCLUDEDIR)/pyr.h"
	$(INDEX)

dist: ## a source tarball, in the build folder
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/$(DIST).tar.gz --sort=name --owner=0 --group=0 --transform 's,^,$(DIST)/,' \
		--exclude=node_modules \
		Makefile README.md cmd lib man tests .make .clang-format .clang-tidy

deb: all ## a Debian package, in the build folder
	rm -rf $(BUILD)/deb
	umask 022 && $(MAKE) install DESTDIR="$(abspath $(BUILD))/deb/root" PREFIX=/usr
	sh .make/deb.sh $(BUILD)/deb $(VERSION) $(RUN_PACKAGES)
