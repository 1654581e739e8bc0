# The operations that $role may call. A path's ids are those in $known, where that has them, so that most name something.

def admits: [.security[]? | keys[]] as $roles
  | if $role == "anyone" then $roles == [] else any($roles[]; . == $role or (. == "staff" and $role == "admin_staff")) end;

def real: if .in == "path" and $known[.name] then .schema = {type: "string", enum: [$known[.name]]} else . end;

.paths |= (map_values(with_entries(select(.value | admits)) | map_values(.parameters |= map(select(.name != "X-Vendor") | real)))
  | with_entries(select(.value != {})))
| .paths[][].security = [] | del(.components.securitySchemes)
