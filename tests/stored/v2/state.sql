BEGIN TRANSACTION;
CREATE TABLE auction_missions (
	number INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	is_open BOOLEAN NOT NULL, 
	status TEXT NOT NULL, 
	robot TEXT, 
	family TEXT, 
	priority TEXT, 
	words TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (number), 
	UNIQUE (id)
);
INSERT INTO "auction_missions" VALUES(1,'done',0,'done','r1','medication',NULL,'done
pharmacy
lab','{"mission":{"id":"done","requested":1797823427.6096754,"origin":"pharmacy","destination":"lab","earliest_start":1797823427.6096754,"preferred_start":1797823427.6096754,"latest_start":1797823427.6096754,"due":1797823447.6096754,"latest_end":1797823447.6096754,"family":"medication","weight":1.0,"service_s":10.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"drop_s":0.0,"load":1.0,"confirm_wait_s":0.0},"request":{"id":"done","origin":"pharmacy","family":"medication","destination":"lab"},"requested_by":"anonymous","status":"done","robot":"r1","start":1797823453.6696472,"end":1797823480.8843842,"tokens":["62f457af88be.2"],"custody":"handed_over","arrived":true}');
INSERT INTO "auction_missions" VALUES(7,'carried',1,'running','r1','medication',NULL,'carried
pharmacy
ward','{"mission":{"id":"carried","requested":1797823488.0577486,"origin":"pharmacy","destination":"ward","earliest_start":1797823488.0577486,"preferred_start":1797823488.0577486,"latest_start":1797823488.0577486,"due":1798823518.0577486,"latest_end":1798823518.0577486,"family":"medication","weight":1.0,"service_s":10.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"drop_s":1000000.0,"load":1.0,"confirm_wait_s":0.0},"request":{"id":"carried","origin":"pharmacy","family":"medication","destination":"ward","drop_s":1000000.0},"requested_by":"anonymous","status":"running","robot":"r1","start":1797823500.584132,"end":1798823533.4571457,"grant":{"robot":"r1","token":"62f457af88be.3","overruled":false,"skipped":0,"served":1,"back":false,"session":null},"tokens":["62f457af88be.3"],"custody":"robot","carrier":"r1","arrived":true}');
INSERT INTO "auction_missions" VALUES(12,'waiting',1,'waiting',NULL,NULL,NULL,'waiting
pharmacy
ward','{"mission":{"id":"waiting","requested":1797823537.8549962,"origin":"pharmacy","destination":"ward","earliest_start":1797823537.8549962,"preferred_start":1797823537.8549962,"latest_start":1797823537.8549962,"due":1797823557.8549962,"latest_end":1797823557.8549962,"weight":1.0,"capability":"flying","service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"drop_s":0.0,"confirm_wait_s":0.0},"request":{"id":"waiting","origin":"pharmacy","destination":"ward","capability":"flying"},"requested_by":"anonymous","reason":"no bid: lacks the capability ''flying'' (r1)","custody":"origin"}');
CREATE TABLE auction_notes (
	number INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	mission TEXT, 
	body TEXT NOT NULL, 
	PRIMARY KEY (number)
);
INSERT INTO "auction_notes" VALUES(1,'joined',NULL,'{"at":1797823403.540623,"kind":"joined","robot":"r1"}');
INSERT INTO "auction_notes" VALUES(9,'requested','done','{"at":1797823427.6096754,"kind":"requested","mission":"done","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(10,'round','done','{"at":1797823429.3737648,"kind":"round","mission":"done","robot":"r1","round":1,"answers":{"r1":{"type":"bid","timing":1.368065881729126,"energy":0.0,"effort_s":80.52098822593689,"start":1797823448.1306636,"end":1797823468.1306636,"queue_s":0.0,"queue":0.0}}}');
INSERT INTO "auction_notes" VALUES(11,'started','done','{"at":1797823452.4169638,"kind":"started","mission":"done","robot":"r1"}');
INSERT INTO "auction_notes" VALUES(12,'served','done','{"at":1797823467.3508828,"kind":"served","mission":"done","robot":"r1","place":"pharmacy","stop":"load","began":1797823453.6696472,"ended":1797823466.5671103,"text":"loaded at pharmacy"}');
INSERT INTO "auction_notes" VALUES(13,'arrived','done','{"at":1797823480.327218,"kind":"arrived","mission":"done","robot":"r1","place":"lab","text":"at lab"}');
INSERT INTO "auction_notes" VALUES(14,'crossed',NULL,'{"at":1797823480.327218,"kind":"crossed","robot":"r1","since":1797823466.5671103,"place":"pharmacy","way":"lift","to":"lab","began":1797823467.3716528}');
INSERT INTO "auction_notes" VALUES(15,'served','done','{"at":1797823482.8058467,"kind":"served","mission":"done","robot":"r1","place":"lab","stop":"unload","began":1797823478.2235267,"ended":1797823480.8843842,"text":"unloaded at lab"}');
INSERT INTO "auction_notes" VALUES(16,'done','done','{"at":1797823482.8058467,"kind":"done","mission":"done","robot":"r1"}');
INSERT INTO "auction_notes" VALUES(17,'requested','carried','{"at":1797823488.0577486,"kind":"requested","mission":"carried","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(18,'round','carried','{"at":1797823488.6870966,"kind":"round","mission":"carried","robot":"r1","round":3,"answers":{"r1":{"type":"bid","timing":0.6900704224904378,"energy":0.0,"effort_s":2000080.3510563374,"start":1797823498.408805,"end":1798823528.408805,"queue_s":0.0,"queue":0.0}}}');
INSERT INTO "auction_notes" VALUES(19,'crossed',NULL,'{"at":1797823500.5705996,"kind":"crossed","robot":"r1","since":1797823488.9356868,"place":"lab","way":"lift","to":"pharmacy","began":1797823489.1299636}');
INSERT INTO "auction_notes" VALUES(20,'started','carried','{"at":1797823500.584132,"kind":"started","mission":"carried","robot":"r1"}');
INSERT INTO "auction_notes" VALUES(21,'served','carried','{"at":1797823513.1837866,"kind":"served","mission":"carried","robot":"r1","place":"pharmacy","stop":"load","began":1797823500.7603524,"ended":1797823512.266942,"text":"loaded at pharmacy"}');
INSERT INTO "auction_notes" VALUES(22,'arrived','carried','{"at":1797823534.9643629,"kind":"arrived","mission":"carried","robot":"r1","place":"ward","text":"at ward"}');
INSERT INTO "auction_notes" VALUES(23,'requested','waiting','{"at":1797823537.8549962,"kind":"requested","mission":"waiting","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(24,'round','waiting','{"at":1797823540.0668473,"kind":"round","mission":"waiting","round":5,"answers":{"r1":{"type":"decline","reason":"lacks the capability ''flying''","lasting":true}},"text":"no bid: lacks the capability ''flying'' (r1)"}');
INSERT INTO "auction_notes" VALUES(25,'closed',NULL,'{"at":1797823544.1615517,"kind":"closed","by":"anonymous","text":"lift"}');
INSERT INTO "auction_notes" VALUES(26,'drained',NULL,'{"at":1797823544.9064744,"kind":"drained","robot":"r2","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(27,'scheduled',NULL,'{"at":1797823546.2643492,"kind":"scheduled","by":"anonymous","text":"yearly: 0 0 1 1 *"}');
CREATE TABLE auction_recurrences (
	id TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "auction_recurrences" VALUES('yearly','{"id":"yearly","cron":"0 0 1 1 *","mission":{"id":"yearly","origin":"ward"},"sets":"earliest_start","notice_s":900.0,"catch_up_s":3600.0,"created_by":"anonymous","handled_until":1797823546.2643492,"last_missed":null}');
CREATE TABLE auction_robots (
	id TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "auction_robots" VALUES('r1','{"id":"r1","place":"pharmacy","in_fleet":true,"received":["62f457af88be.2"]}');
INSERT INTO "auction_robots" VALUES('r2','{"id":"r2","drained":true}');
CREATE TABLE auction_state (
	schema_version INTEGER NOT NULL, 
	term BIGINT NOT NULL, 
	timezone TEXT NOT NULL, 
	closed TEXT NOT NULL, 
	pruned_through BIGINT DEFAULT '0' NOT NULL
);
INSERT INTO "auction_state" VALUES(2,2,'Europe/Paris','{"closures":[{"one":"lab","other":"pharmacy","link":"lift"}],"backup_at":1797823546.2643492}',8);
CREATE INDEX auction_missions_open ON auction_missions (number) WHERE is_open = 1;
CREATE INDEX auction_missions_by_status ON auction_missions (status, number);
CREATE INDEX auction_notes_by_mission ON auction_notes (mission, number);
COMMIT;
