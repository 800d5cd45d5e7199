//! The types of `src/ffi` that are plain pointers in C, which cbindgen cannot tell.

use cbindgen::Bindings;
use cbindgen::ir::{GenericArgument, GenericPath, Path, PrimitiveType, Type};

/// Replaces each argument of such a type by its pointer.
pub fn lower(bindings: &mut Bindings) {
    for argument in bindings.functions.iter_mut().flat_map(|function| &mut function.args) {
        if let Some(pointer) = pointer_for(&argument.ty) {
            argument.ty = pointer;
        }
    }
}

fn pointer_for(ty: &Type) -> Option<Type> {
    let Type::Path(path) = ty else { return None };
    let (target, is_const) = match (path.name(), path.generics()) {
        ("This", [GenericArgument::Type(target)]) => (target.clone(), false),
        ("ConstThis", [GenericArgument::Type(target)]) => (target.clone(), true),
        ("Str" | "Text", []) => (Type::Primitive(PrimitiveType::Char), true),
        ("SearchKey", []) => (Type::Path(GenericPath::new(Path::new("Key"), vec![])), false),
        ("Option", [GenericArgument::Type(inner)]) => return pointer_for(inner),
        _ => return None,
    };
    Some(Type::Ptr { ty: Box::new(target), is_const, is_nullable: true, is_ref: false })
}
