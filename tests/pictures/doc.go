// Package pictures captures frames with real clients, and checks what they show.
package pictures
