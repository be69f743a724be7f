# Warnings, sanitizers, and the tools that make a rebuild quick.

# Aggregates leave out the members that keep their defaults, so that warning is off.
add_compile_options(-Wall -Wextra -Wconversion -Werror -Wno-missing-field-initializers)

# Clang 19 finds a deprecated call inside the std::stable_sort of libstdc++ 12.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)

# Results must not depend on the machine, so no fused multiply-add.
add_compile_options(-ffp-contract=off)

set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

set(TAKT_SANITIZE "" CACHE STRING "Sanitizers, as given to -fsanitize=")
if(TAKT_SANITIZE)
    add_compile_options(-fsanitize=${TAKT_SANITIZE} -fno-sanitize-recover=all)
    add_link_options(-fsanitize=${TAKT_SANITIZE})
endif()

# In its depend mode ccache does not run the preprocessor, so a cold cache costs next to nothing.
find_program(CCACHE ccache)
if(CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER
        env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 CCACHE_DEPEND=1 ${CCACHE})
endif()

find_program(MOLD mold)
if(MOLD)
    add_link_options(-fuse-ld=mold)
endif()
