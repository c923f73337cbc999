"""OpenAPI schemas from the protos, so that the two cannot disagree."""

from typing import Any

from google.protobuf.descriptor import Descriptor, FieldDescriptor

Schema = dict[str, Any]

_SCALARS = {
    FieldDescriptor.CPPTYPE_BOOL: "boolean",
    FieldDescriptor.CPPTYPE_DOUBLE: "number",
    FieldDescriptor.CPPTYPE_FLOAT: "number",
    FieldDescriptor.CPPTYPE_STRING: "string",
}
ERROR: Schema = {
    "type": "object",
    "properties": {
        "code": {"type": "string"},
        "message": {"type": "string", "description": "One problem a line."},
    },
}


def reference(message: Descriptor, schemas: dict[str, Schema]) -> Schema:
    """A reference to a message's schema, which is added to `schemas` with all that it uses."""
    if message.name not in schemas:
        schemas[message.name] = {"type": "object", "additionalProperties": False}
        schemas[message.name]["properties"] = {field.name: _field(field, schemas) for field in message.fields}
    return {"$ref": f"#/components/schemas/{message.name}"}


def _field(field: FieldDescriptor, schemas: dict[str, Schema]) -> Schema:
    if field.message_type and field.message_type.GetOptions().map_entry:
        return {
            "type": "object",
            "additionalProperties": _field(field.message_type.fields_by_name["value"], schemas),
        }
    if field.message_type:
        one = reference(field.message_type, schemas)
    elif field.enum_type:
        one = {"type": "string", "enum": [value.name for value in field.enum_type.values]}
    else:
        one = {"type": _SCALARS.get(field.cpp_type, "integer")}
    return {"type": "array", "items": one} if field.is_repeated else one
