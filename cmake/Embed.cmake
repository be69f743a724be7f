# Writes OUTPUT, a C++ file that defines takt::FUNCTION() to return the contents of FILES.

set(entries "")
foreach(file IN LISTS FILES)
    cmake_path(GET file FILENAME name)
    file(SIZE ${file} size)
    file(READ ${file} hex HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
    string(APPEND entries "        {\"${name}\", {\"${escaped}\", ${size}}},\n")
endforeach()

file(WRITE ${OUTPUT} "#include \"base/embedded_file.hpp\"

namespace takt {
std::span<const EmbeddedFile> ${FUNCTION}() {
    static constexpr EmbeddedFile files[] = {
${entries}    };
    return files;
}
} // namespace takt
")
