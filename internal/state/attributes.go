package state

import (
	"encoding/json"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
)

// bytesPerAttributeByte is what decoded attributes weigh, at most, for each byte of their JSON.
const bytesPerAttributeByte = 16

// Attributes returns an object's, which the caller must not change. They are never nil.
func (v *View) Attributes(o *rules.Object) (api.StoredAttributes, error) {
	return cached(v, "attributes "+uidText(o.UID), func() (api.StoredAttributes, int, error) {
		attributes := api.StoredAttributes{}
		text, err := v.attributeText(o)
		if text != "" {
			err = json.Unmarshal([]byte(text), &attributes)
		}
		return attributes, bytesPerAttributeByte * len(text), err
	})
}

func (v *View) attributeText(o *rules.Object) (string, error) {
	return v.packed("{"+uidText(o.UID), func() (_ string, err error) {
		v.depend(attributesTopic(o.UID))
		if _, read := v.attributes[o.UID]; !read {
			wanted := []rules.UID{o.UID}
			// A list that needs those of one candidate will need the others'.
			if len(v.listed) > 0 && v.listed[0].Kind == o.Kind {
				wanted, v.listed = append(uidsOf(v.listed), o.UID), nil
			}
			err = v.readAttributes(wanted)
		}
		return v.attributes[o.UID], err
	})
}

func (v *View) readAttributes(objects []rules.UID) error {
	found, err := v.attributeTexts(objects)
	if v.attributes == nil {
		v.attributes = map[rules.UID]string{}
	}
	for i := 0; i < len(objects) && err == nil; i++ {
		v.attributes[objects[i]] = found[objects[i]]
	}
	return err
}

func (v *View) attributeTexts(objects []rules.UID) (map[rules.UID]string, error) {
	if v.batch != nil {
		return v.batch.attributeTexts(objects)
	}
	if len(objects) == 1 {
		if text, known := v.prefetched.attributes[objects[0]]; known {
			return map[rules.UID]string{objects[0]: text}, nil
		}
	}
	return byKey[rules.UID, string](v, `SELECT object, body FROM remit_attributes WHERE object IN ?`, objects)
}

// SetAttributes replaces an object's attributes with what rules.EncodeAttributes made of others.
func (c *Change) SetAttributes(o *rules.Object, encoded string) {
	if encoded == "" {
		c.rows.unattributed = append(c.rows.unattributed, o.UID)
	} else {
		c.rows.attributed = append(c.rows.attributed, attributed{o.UID, encoded})
	}
	c.touch(attributesTopic(o.UID), matchesTopic)
}

// WithAttributes returns those of the objects that have some.
func (c *Change) WithAttributes(objects []*rules.Object) ([]*rules.Object, error) {
	has, err := byKey[rules.UID, int64](c.beneath(), `SELECT object, 1 FROM remit_attributes WHERE object IN ?`, uidsOf(objects))
	return slices.DeleteFunc(slices.Clone(objects), func(o *rules.Object) bool {
		if c.batch != nil {
			if body, changed := c.batch.attributes[o.UID]; changed {
				return body == ""
			}
		}
		return has[o.UID] == 0
	}), err
}
