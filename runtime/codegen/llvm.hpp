// LLVM's C API, with owners for its handles. Only codegen/ includes this.
#pragma once

#include <llvm-c/Core.h>
#include <llvm-c/Error.h>

#include <memory>
#include <stdexcept>
#include <string>

namespace takt::codegen {

template <auto dispose>
struct Disposer {
    void operator()(auto* handle) const { dispose(handle); }
};

/// `Owned<LLVMModuleRef, LLVMDisposeModule>`
template <class Handle, auto dispose>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Disposer<dispose>>;

using OwnedMessage = Owned<char*, LLVMDisposeMessage>;
using OwnedBuffer = Owned<LLVMMemoryBufferRef, LLVMDisposeMemoryBuffer>;

/// The index for an attribute of a whole function, as opposed to one parameter.
inline constexpr auto whole_function = static_cast<LLVMAttributeIndex>(LLVMAttributeFunctionIndex);

/// LLVM has failed, which no project should be able to cause.
class CodegenError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

inline void throw_if(LLVMErrorRef error) {
    if (error) {
        const Owned<char*, LLVMDisposeErrorMessage> message{LLVMGetErrorMessage(error)};
        throw CodegenError{message.get()};
    }
}

} // namespace takt::codegen
