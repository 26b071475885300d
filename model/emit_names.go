package model

// The names that every compiled model has, whatever its catalogue. They are part
// of the stored format.
const (
	// UserType, EmailType and GroupType are the three names that a subject goes by.
	UserType  = "user"
	EmailType = "email"
	GroupType = "group"

	// AnyUser holds what is public.
	AnyUser = UserType + ":*"

	// ParentRelation links an object to the scope that it sits under.
	ParentRelation = "parent"

	// CustomObjectType is the type of every object of a custom resource.
	CustomObjectType = "custom_object"

	// A BindingType object stands for one custom role, or one directly granted
	// permission, on one object. Its HolderRelation says who has it.
	BindingType    = "binding"
	HolderRelation = "holder"

	// The one tuple "journal:DATABASE#applied@position:N" says how far the journal
	// has been written to the store.
	JournalType     = "journal"
	AppliedRelation = "applied"
	PositionType    = "position"

	// ExpiryCondition holds while NowParameter is before ExpiresAtParameter.
	ExpiryCondition    = "unexpired"
	NowParameter       = "now"
	ExpiresAtParameter = "expires_at"
)
