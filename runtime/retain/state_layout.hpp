// A program's state as a flat list of named and typed variables. By it a value finds its way into
// another program, at a reload or from the store. It is plain data.
#pragma once

#include "model/executable.hpp"
#include "model/patch.hpp"

namespace takt {

/// A scalar, a string, a whole array of them, or a whole array that is too large to take apart.
struct StateVariable {
    std::string path;

    /// Equal for two variables exactly if one's bytes suit the other. It starts with the blocks
    /// around the variable, as in `TON/TIME`, so that a TOF takes nothing over from a TON.
    std::string type;

    /// Of an enumeration: `IDLE=0 RUNNING=1 `, with the values as unsigned numbers.
    std::string enumerators;

    std::uint32_t offset = 0;
    std::uint32_t size = 0;
    std::optional<std::uint8_t> bit;

    enum class Life : std::uint8_t {
        program,  ///< It belongs to this one program: a constant, an offset or an index.
        power,    ///< It outlives a reload.
        retained, ///< It outlives the process too.
    };
    Life life = Life::retained;

    ByteRange range() const { return {offset, size}; }
    bool operator==(const StateVariable&) const = default;
};

/// In the order of their offsets.
using StateLayout = std::vector<StateVariable>;

/// Less than this between two neighbours in a layout is padding.
inline constexpr std::uint32_t widest_alignment = 8;

StateLayout layout_of(const Executable& executable);

/// The retained memory that a scan can change, which a fault has to roll back.
std::vector<ByteRange> retained_writes(const StateLayout& layout, const Executable& executable);

/// Retained memory packed into one run of bytes, as it is stored. D keeps its offset.
struct RetainedImage {
    explicit RetainedImage(const StateLayout& layout);

    std::vector<ByteRange> sources; ///< In memory. They follow one another in the image, from D on.
    StateLayout variables;          ///< With their offsets in the image.
    std::uint32_t size = 0;
};

} // namespace takt
