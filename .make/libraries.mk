# The optional libraries. Each is loaded on first use (lib/core/library.h), so a build needs only
# its headers. A library NAME that pkg-config finds defines HAVE_NAME; `make NAME=no` leaves it out,
# and `make OPTIONAL_LIBRARIES=no` leaves out all that are not named with NAME=yes.

# From version 1.17 on, distributions package libheif's codecs apart from it.
HEIF_PLUGINS := libheif-plugin-libde265 libheif-plugin-dav1d libheif-plugin-aomenc

# NAME          pkg-config  oldest  header    Debian: to build  to run
library.TIFF := libtiff-4   4.5     tiffio.h  libtiff-dev       libtiff6
library.LCMS := lcms2       2.9     lcms2.h   liblcms2-dev      liblcms2-2
library.WEBP := libwebpmux  1.1     webp/mux.h      libwebp-dev     libwebpdemux2 libwebpmux3
library.HEIF := libheif     1.15    libheif/heif.h  libheif-dev     libheif1 $(HEIF_PLUGINS)
library.EXR  := OpenEXR     3.1.5   openexr.h       libopenexr-dev  libopenexr-3-1-30
library.RAW  := libraw_r    0.20    libraw.h        libraw-dev      libraw20

PKG_CONFIG ?= pkg-config
OPTIONAL := $(sort $(patsubst library.%,%,$(filter library.%,$(.VARIABLES))))
module_of = $(word 1,$(library.$(1)))
oldest_of = $(word 2,$(library.$(1)))
header_of = $(word 3,$(library.$(1)))
build_package_of = $(word 4,$(library.$(1)))
run_package_of = $(wordlist 5,9,$(library.$(1)))

is_installed = $(shell [ "$(OPTIONAL_LIBRARIES)" != no ] && $(PKG_CONFIG) --atleast-version=$(call oldest_of,$(1)) \
	$(call module_of,$(1)) 2>/dev/null && echo yes || echo no)
$(foreach name,$(OPTIONAL),$(if $($(name)),,$(eval $(name) := $(call is_installed,$(name)))))
ENABLED := $(foreach name,$(OPTIONAL),$(if $(filter yes,$($(name))),$(name)))

OPTIONAL_CPPFLAGS := $(foreach name,$(ENABLED),\
	-DHAVE_$(name) $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(call module_of,$(name)))))

# Packagers choose whether the name of OpenEXR's library has a suffix such as -3_1.
OPTIONAL_CPPFLAGS += -DOPENEXR_SUFFIX='"$(shell $(PKG_CONFIG) --variable=libsuffix OpenEXR 2>/dev/null)"'

# For deb.sh; and for deps.sh, as MODULE:HEADER:PACKAGE.
RUN_PACKAGES := $(foreach name,$(ENABLED),$(call run_package_of,$(name)))
BUILD_NEEDS := $(foreach name,$(OPTIONAL),\
	$(call module_of,$(name)):$(call header_of,$(name)):$(call build_package_of,$(name)))

# The names of the files that record each choice in the build folder, such as tiff.yes.
CHOICES := $(shell echo $(foreach name,$(OPTIONAL),$(name).$($(name))) | tr A-Z a-z)
