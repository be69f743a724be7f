// Keeps the checked initial values of types and variables, and writes them into memory.
#pragma once

#include "base/diagnostics.hpp"
#include "model/memory_map.hpp"
#include "model/types.hpp"

#include <unordered_map>

namespace takt::check {

/// An initial value. Any part that it leaves out gets the initial value of that part's type.
struct Initial {
    struct Part;

    std::vector<std::byte> bytes; ///< For a scalar or a text.
    std::vector<Part> parts;      ///< For an array, a structure or a block.
};

/// One member, or a run of array elements.
struct Initial::Part {
    const Field* field = nullptr; ///< Null for a run of array elements.
    std::uint64_t first = 0;
    std::uint64_t count = 1;
    Initial value;
};

class InitialValueTable {
public:
    explicit InitialValueTable(const Diagnostics& diagnostics) : diagnostics_{diagnostics} {}

    void set(const Type& type, Initial value) { of_types_[&type] = std::move(value); }
    void set(const Field& field, Initial value) { of_fields_[&field] = std::move(value); }

    /// Null if no initial value has been set.
    const Initial* find(const Type& type) const;
    const Initial* find(const Field& field) const;

    /// Writes a global's initial value into `memory`, which must start as zeros. The project must
    /// be free of errors.
    void initialise_global(const Field& global, Memory memory) const;

    /// The initial bytes of a value of `type`, or of a `field` of that type. Empty after an error.
    std::vector<std::byte> image(const Type& type, const Field* field = nullptr) const;

private:
    const Diagnostics& diagnostics_;
    std::unordered_map<const Type*, Initial> of_types_;
    std::unordered_map<const Field*, Initial> of_fields_;
};

} // namespace takt::check
