package store

import "golang.org/x/sys/unix"

// onNetwork reports whether dir is on a file system that machines may share.
func onNetwork(dir string) bool {
	var fs unix.Statfs_t
	return unix.Statfs(dir, &fs) != nil || sharedFileSystem(uint32(fs.Type))
}

// sharedFileSystem takes the magic number of statfs(2). FUSE counts, since
// sshfs, GlusterFS and others cannot be told from a local use of it.
func sharedFileSystem(magic uint32) bool {
	const lustre, gpfs, beegfs, panfs, gfs2 = 0x0bd00bd0, 0x47504653, 0x19830326, 0xaad7aaea, 0x01161970
	switch magic {
	case unix.NFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC,
		unix.CEPH_SUPER_MAGIC, unix.AFS_SUPER_MAGIC, unix.AFS_FS_MAGIC, unix.CODA_SUPER_MAGIC,
		unix.OCFS2_SUPER_MAGIC, unix.V9FS_MAGIC, unix.FUSE_SUPER_MAGIC, lustre, gpfs, beegfs, panfs, gfs2:
		return true
	}
	return false
}
