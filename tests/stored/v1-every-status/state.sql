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
INSERT INTO "auction_missions" VALUES(1,'lost',1,'interrupted','r5','medication',NULL,'lost
pharmacy
ward','{"mission":{"id":"lost","requested":1797824818.8109434,"origin":"pharmacy","destination":"ward","earliest_start":1797824818.8109434,"preferred_start":1797824818.8109434,"latest_start":1797824818.8109434,"due":1797824848.8109434,"latest_end":1797824848.8109434,"family":"medication","weight":1.0,"service_s":10.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"pinned_to":"r5"},"request":{"id":"lost","origin":"pharmacy","family":"medication","destination":"ward","pinned_to":"r5"},"requested_by":"anonymous","status":"interrupted","robot":"r5","start":1797824818.824847,"reason":"r5 was lost: silent for 15 s","grant":{"robot":"r5","token":"430fe26f6853.1","overruled":false}}');
INSERT INTO "auction_missions" VALUES(4,'retried',1,'waiting',NULL,'cleaning',NULL,'retried
pharmacy
ward','{"mission":{"id":"retried","requested":1797824818.8838387,"origin":"pharmacy","destination":"ward","earliest_start":1797824818.8838387,"preferred_start":1797824818.8838387,"latest_start":1797824818.8838387,"due":1797824838.8838387,"latest_end":1797824838.8838387,"family":"cleaning","weight":1.0,"service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"on_interrupt":"retry","pinned_to":"r6"},"request":{"id":"retried","origin":"pharmacy","family":"cleaning","destination":"ward","pinned_to":"r6"},"requested_by":"anonymous","reason":"no bid: pinned to r6 (r1, r2, r3, r4)","grant":{"robot":"r6","token":"59fd74261065.1","overruled":false},"failures":1}');
INSERT INTO "auction_missions" VALUES(7,'done',0,'done','r1',NULL,NULL,'done
pharmacy
ward','{"mission":{"id":"done","requested":1797824819.9482353,"origin":"pharmacy","destination":"ward","earliest_start":1797824819.9482353,"preferred_start":1797824819.9482353,"latest_start":1797824819.9482353,"due":1797824839.9482353,"latest_end":1797824839.9482353,"weight":1.0,"service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"pinned_to":"r1"},"request":{"id":"done","origin":"pharmacy","destination":"ward","pinned_to":"r1"},"requested_by":"anonymous","status":"done","robot":"r1","start":1797824820.9666905,"end":1797824820.9784162}');
INSERT INTO "auction_missions" VALUES(11,'failed',1,'interrupted','r4','medication',NULL,'failed
pharmacy
ward','{"mission":{"id":"failed","requested":1797824821.034249,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.034249,"preferred_start":1797824821.034249,"latest_start":1797824821.034249,"due":1797824851.034249,"latest_end":1797824851.034249,"family":"medication","weight":1.0,"service_s":10.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"pinned_to":"r4"},"request":{"id":"failed","origin":"pharmacy","family":"medication","destination":"ward","pinned_to":"r4"},"requested_by":"anonymous","status":"interrupted","robot":"r4","start":1797824821.0470548,"reason":"r4: a drawer is jammed"}');
INSERT INTO "auction_missions" VALUES(15,'held',1,'waiting',NULL,NULL,NULL,'held
pharmacy
ward','{"mission":{"id":"held","requested":1797824821.0745063,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.0745063,"preferred_start":1797824821.0745063,"latest_start":1797824821.0745063,"due":1797824841.0745063,"latest_end":1797824841.0745063,"weight":1.0,"service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"after":"failed","pinned_to":"r4"},"request":{"id":"held","origin":"pharmacy","destination":"ward","after":"failed","pinned_to":"r4"},"requested_by":"anonymous","reason":"waits for mission failed"}');
INSERT INTO "auction_missions" VALUES(16,'stopped',0,'cancelled','r2','medication',NULL,'stopped
pharmacy
ward','{"mission":{"id":"stopped","requested":1797824821.0913305,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.0913305,"preferred_start":1797824821.0913305,"latest_start":1797824821.0913305,"due":1797824851.0913305,"latest_end":1797824851.0913305,"family":"medication","weight":1.0,"service_s":10.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"pinned_to":"r2"},"request":{"id":"stopped","origin":"pharmacy","family":"medication","destination":"ward","pinned_to":"r2"},"requested_by":"anonymous","status":"cancelled","robot":"r2","start":1797824821.1341732,"reason":"cancelled on request"}');
INSERT INTO "auction_missions" VALUES(21,'withdrawn',0,'cancelled',NULL,NULL,NULL,'withdrawn
pharmacy
ward','{"mission":{"id":"withdrawn","requested":1797824821.168212,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.168212,"preferred_start":1797824821.168212,"latest_start":1797824821.168212,"due":1797824841.168212,"latest_end":1797824841.168212,"weight":1.0,"capability":"flying","service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0]},"request":{"id":"withdrawn","origin":"pharmacy","destination":"ward","capability":"flying"},"requested_by":"anonymous","status":"cancelled","reason":"cancelled on request"}');
INSERT INTO "auction_missions" VALUES(22,'rejected',0,'rejected',NULL,NULL,NULL,'rejected
pharmacy
ward','{"mission":{"id":"rejected","requested":1797824821.1844518,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.1844518,"preferred_start":1797824821.1844518,"latest_start":1797824821.1844518,"due":1797824841.1844518,"latest_end":1797824841.1844518,"weight":1.0,"service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"after":"withdrawn"},"request":{"id":"rejected","origin":"pharmacy","destination":"ward","after":"withdrawn"},"requested_by":"anonymous","status":"rejected","reason":"it follows withdrawn, which was cancelled"}');
INSERT INTO "auction_missions" VALUES(25,'waiting',1,'waiting',NULL,NULL,NULL,'waiting
pharmacy
ward','{"mission":{"id":"waiting","requested":1797824821.1943936,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.1943936,"preferred_start":1797824821.1943936,"latest_start":1797824821.1943936,"due":1797824841.1943936,"latest_end":1797824841.1943936,"weight":1.0,"capability":"flying","service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0]},"request":{"id":"waiting","origin":"pharmacy","destination":"ward","capability":"flying"},"requested_by":"anonymous","reason":"no bid: lacks the capability ''flying'' (r1, r2, r3, r4)"}');
INSERT INTO "auction_missions" VALUES(27,'running',1,'running','r1','medication',NULL,'running
pharmacy
ward','{"mission":{"id":"running","requested":1797824821.200605,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.200605,"preferred_start":1797824821.200605,"latest_start":1797824821.200605,"due":1797824851.200605,"latest_end":1797824851.200605,"family":"medication","weight":1.0,"service_s":10.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"pinned_to":"r1"},"request":{"id":"running","origin":"pharmacy","family":"medication","destination":"ward","pinned_to":"r1"},"requested_by":"anonymous","status":"running","robot":"r1","start":1797824821.2149959,"end":1797824851.211193,"grant":{"robot":"r1","token":"95d5b0beb2d6.2","overruled":false}}');
INSERT INTO "auction_missions" VALUES(30,'queued',1,'assigned','r1',NULL,'urgent','queued
pharmacy
ward','{"mission":{"id":"queued","requested":1797824821.2595673,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.2595673,"preferred_start":1797824821.2595673,"latest_start":1797824821.2595673,"due":1797824841.2595673,"latest_end":1797824841.2595673,"priority":"urgent","weight":5.0,"service_s":0.0,"rates":[5.0,5.0,5.0,5.0],"rewards":[1.0,1.0,1.0,1.0],"pinned_to":"r1"},"request":{"id":"queued","origin":"pharmacy","destination":"ward","pinned_to":"r1"},"revised":{"id":"queued","origin":"pharmacy","priority":"urgent","destination":"ward","pinned_to":"r1"},"requested_by":"anonymous","status":"assigned","robot":"r1","start":1797824871.2161858,"end":1797824891.2161858}');
INSERT INTO "auction_missions" VALUES(32,'follower',1,'assigned','r1',NULL,NULL,'follower
ward
lab','{"mission":{"id":"follower","requested":1797824821.3005126,"origin":"ward","destination":"lab","earliest_start":1797824821.3005126,"preferred_start":1797824821.3005126,"latest_start":1797824821.3005126,"due":1797824851.3005126,"latest_end":1797824851.3005126,"weight":1.0,"service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"after":"running","pinned_to":"r1"},"request":{"id":"follower","origin":"ward","destination":"lab","after":"running","pinned_to":"r1"},"requested_by":"anonymous","status":"assigned","robot":"r1","start":1797824851.2161858,"end":1797824881.2161858}');
INSERT INTO "auction_missions" VALUES(36,'reported',1,'running','r3','medication',NULL,'reported
pharmacy
ward','{"mission":{"id":"reported","requested":1797824821.3651853,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.3651853,"preferred_start":1797824821.3651853,"latest_start":1797824821.3651853,"due":1797824851.3651853,"latest_end":1797824851.3651853,"family":"medication","weight":1.0,"service_s":10.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"pinned_to":"r3"},"request":{"id":"reported","origin":"pharmacy","family":"medication","destination":"ward","pinned_to":"r3"},"requested_by":"anonymous","status":"running","robot":"r3","start":1797824821.3778834,"end":1797824851.3753817,"grant":{"robot":"r3","token":"f74654bfb61b.1","overruled":false}}');
INSERT INTO "auction_missions" VALUES(39,'stopping',1,'cancelled','r2','medication',NULL,'stopping
pharmacy
ward','{"mission":{"id":"stopping","requested":1797824821.398998,"origin":"pharmacy","destination":"ward","earliest_start":1797824821.398998,"preferred_start":1797824821.398998,"latest_start":1797824821.398998,"due":1797824851.398998,"latest_end":1797824851.398998,"family":"medication","weight":1.0,"service_s":10.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"pinned_to":"r2"},"request":{"id":"stopping","origin":"pharmacy","family":"medication","destination":"ward","pinned_to":"r2"},"requested_by":"anonymous","status":"cancelled","robot":"r2","start":1797824821.4101837,"reason":"cancelled on request","grant":{"robot":"r2","token":"3ad8a73a2bcd.2","overruled":false}}');
INSERT INTO "auction_missions" VALUES(46,'asking',1,'assigned','r4',NULL,NULL,'asking
pharmacy
ward','{"mission":{"id":"asking","requested":1797824834.971636,"origin":"pharmacy","destination":"ward","earliest_start":1797824838.964134,"preferred_start":1797824838.964134,"latest_start":1797824838.964134,"due":1797824858.964134,"latest_end":1797824858.964134,"weight":1.0,"service_s":0.0,"rates":[1.0,1.0,1.0,1.0],"rewards":[1.0,1.0,1.0,1.0],"pinned_to":"r4"},"request":{"id":"asking","origin":"pharmacy","destination":"ward","earliest_start":1797824838.964134,"pinned_to":"r4"},"requested_by":"anonymous","status":"assigned","robot":"r4","start":1797824838.964134,"end":1797824858.964134}');
CREATE TABLE auction_notes (
	number INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	mission TEXT, 
	body TEXT NOT NULL, 
	PRIMARY KEY (number)
);
INSERT INTO "auction_notes" VALUES(1,'joined',NULL,'{"at":1797824818.4976542,"kind":"joined","robot":"r5"}');
INSERT INTO "auction_notes" VALUES(2,'joined',NULL,'{"at":1797824818.6195767,"kind":"joined","robot":"r3"}');
INSERT INTO "auction_notes" VALUES(3,'joined',NULL,'{"at":1797824818.7075775,"kind":"joined","robot":"r4"}');
INSERT INTO "auction_notes" VALUES(4,'joined',NULL,'{"at":1797824818.7298234,"kind":"joined","robot":"r2"}');
INSERT INTO "auction_notes" VALUES(5,'joined',NULL,'{"at":1797824818.74741,"kind":"joined","robot":"r6"}');
INSERT INTO "auction_notes" VALUES(6,'joined',NULL,'{"at":1797824818.7772655,"kind":"joined","robot":"r1"}');
INSERT INTO "auction_notes" VALUES(7,'requested','lost','{"at":1797824818.8109434,"kind":"requested","mission":"lost","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(8,'round','lost','{"at":1797824818.8186076,"kind":"round","mission":"lost","robot":"r5","round":1,"answers":{"r4":{"type":"decline","reason":"pinned to r5","lasting":true},"r2":{"type":"decline","reason":"pinned to r5","lasting":true},"r5":{"type":"bid","timing":0.6668755531311035,"energy":0.0,"effort_s":80.00313329696655,"start":1797824828.8140767,"end":1797824858.8140767},"r6":{"type":"decline","reason":"pinned to r5","lasting":true},"r3":{"type":"decline","reason":"pinned to r5","lasting":true},"r1":{"type":"decline","reason":"pinned to r5","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(9,'started','lost','{"at":1797824818.824847,"kind":"started","mission":"lost","robot":"r5"}');
INSERT INTO "auction_notes" VALUES(10,'requested','retried','{"at":1797824818.8838387,"kind":"requested","mission":"retried","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(11,'round','retried','{"at":1797824819.88522,"kind":"round","mission":"retried","robot":"r6","round":2,"answers":{"r4":{"type":"decline","reason":"pinned to r6","lasting":true},"r2":{"type":"decline","reason":"pinned to r6","lasting":true},"r6":{"type":"bid","timing":0.6672071615854899,"energy":0.0,"effort_s":60.00810742378235,"start":1797824828.891946,"end":1797824848.891946},"r3":{"type":"decline","reason":"pinned to r6","lasting":true},"r1":{"type":"decline","reason":"pinned to r6","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(12,'started','retried','{"at":1797824819.9001439,"kind":"started","mission":"retried","robot":"r6"}');
INSERT INTO "auction_notes" VALUES(13,'requested','done','{"at":1797824819.9482353,"kind":"requested","mission":"done","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(14,'round','done','{"at":1797824820.9499612,"kind":"round","mission":"done","robot":"r1","round":3,"answers":{"r4":{"type":"decline","reason":"pinned to r1","lasting":true},"r2":{"type":"decline","reason":"pinned to r1","lasting":true},"r3":{"type":"decline","reason":"pinned to r1","lasting":true},"r1":{"type":"bid","timing":0.6670490582784017,"energy":0.0,"effort_s":60.005735874176025,"start":1797824829.9539711,"end":1797824849.9539711}}}');
INSERT INTO "auction_notes" VALUES(15,'started','done','{"at":1797824820.9646883,"kind":"started","mission":"done","robot":"r1"}');
INSERT INTO "auction_notes" VALUES(16,'done','done','{"at":1797824821.003912,"kind":"done","mission":"done","robot":"r1"}');
INSERT INTO "auction_notes" VALUES(17,'requested','failed','{"at":1797824821.034249,"kind":"requested","mission":"failed","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(18,'round','failed','{"at":1797824821.0384862,"kind":"round","mission":"failed","robot":"r4","round":4,"answers":{"r1":{"type":"decline","reason":"pinned to r4","lasting":true},"r2":{"type":"decline","reason":"pinned to r4","lasting":true},"r3":{"type":"decline","reason":"pinned to r4","lasting":true},"r4":{"type":"bid","timing":0.6668344020843506,"energy":0.0,"effort_s":80.00251603126526,"start":1797824831.036765,"end":1797824861.036765}}}');
INSERT INTO "auction_notes" VALUES(19,'started','failed','{"at":1797824821.0470548,"kind":"started","mission":"failed","robot":"r4"}');
INSERT INTO "auction_notes" VALUES(20,'interrupted','failed','{"at":1797824821.0609784,"kind":"interrupted","mission":"failed","robot":"r4","text":"r4: a drawer is jammed"}');
INSERT INTO "auction_notes" VALUES(21,'requested','held','{"at":1797824821.0745063,"kind":"requested","mission":"held","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(22,'requested','stopped','{"at":1797824821.0913305,"kind":"requested","mission":"stopped","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(23,'round','stopped','{"at":1797824821.1157787,"kind":"round","mission":"stopped","robot":"r2","round":5,"answers":{"r1":{"type":"decline","reason":"pinned to r2","lasting":true},"r3":{"type":"decline","reason":"pinned to r2","lasting":true},"r2":{"type":"bid","timing":0.6681345621744792,"energy":0.0,"effort_s":80.02201843261719,"start":1797824831.113349,"end":1797824861.113349},"r4":{"type":"decline","reason":"resting after a failure; a drawer is jammed","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(24,'started','stopped','{"at":1797824821.1320395,"kind":"started","mission":"stopped","robot":"r2"}');
INSERT INTO "auction_notes" VALUES(25,'cancelled','stopped','{"at":1797824821.1508775,"kind":"cancelled","mission":"stopped","robot":"r2","by":"anonymous","text":"cancelled on request"}');
INSERT INTO "auction_notes" VALUES(26,'requested','withdrawn','{"at":1797824821.168212,"kind":"requested","mission":"withdrawn","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(27,'requested','rejected','{"at":1797824821.1844518,"kind":"requested","mission":"rejected","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(28,'cancelled','withdrawn','{"at":1797824821.1895216,"kind":"cancelled","mission":"withdrawn","by":"anonymous","text":"cancelled on request"}');
INSERT INTO "auction_notes" VALUES(29,'rejected','rejected','{"at":1797824821.1895216,"kind":"rejected","mission":"rejected","text":"it follows withdrawn, which was cancelled"}');
INSERT INTO "auction_notes" VALUES(30,'requested','waiting','{"at":1797824821.1943936,"kind":"requested","mission":"waiting","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(31,'round','waiting','{"at":1797824821.1990287,"kind":"round","mission":"waiting","round":7,"answers":{"r1":{"type":"decline","reason":"lacks the capability ''flying''","lasting":true},"r4":{"type":"decline","reason":"resting after a failure; a drawer is jammed","lasting":true},"r2":{"type":"decline","reason":"lacks the capability ''flying''","lasting":true},"r3":{"type":"decline","reason":"lacks the capability ''flying''","lasting":true}},"text":"no bid: lacks the capability ''flying'' (r1, r2, r3); resting after a failure (r4)"}');
INSERT INTO "auction_notes" VALUES(32,'requested','running','{"at":1797824821.200605,"kind":"requested","mission":"running","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(33,'round','running','{"at":1797824821.204999,"kind":"round","mission":"running","robot":"r1","round":8,"answers":{"r3":{"type":"decline","reason":"pinned to r1","lasting":true},"r4":{"type":"decline","reason":"resting after a failure; a drawer is jammed","lasting":true},"r1":{"type":"bid","timing":1.3335065205891927,"energy":0.0,"effort_s":100.00259780883789,"start":1797824841.2032027,"end":1797824871.2032027},"r2":{"type":"decline","reason":"pinned to r1","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(34,'started','running','{"at":1797824821.2149959,"kind":"started","mission":"running","robot":"r1"}');
INSERT INTO "auction_notes" VALUES(35,'requested','queued','{"at":1797824821.2595673,"kind":"requested","mission":"queued","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(36,'round','queued','{"at":1797824821.2723842,"kind":"round","mission":"queued","robot":"r1","round":9,"answers":{"r1":{"type":"bid","timing":3.3304412364959717,"energy":0.0,"effort_s":109.95661854743958,"start":1797824871.2161858,"end":1797824891.2161858},"r2":{"type":"decline","reason":"pinned to r1","lasting":true},"r3":{"type":"decline","reason":"pinned to r1","lasting":true},"r4":{"type":"decline","reason":"resting after a failure; a drawer is jammed","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(37,'requested','follower','{"at":1797824821.3005126,"kind":"requested","mission":"follower","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(38,'round','follower','{"at":1797824821.306039,"kind":"round","mission":"follower","robot":"r1","round":10,"answers":{"r1":{"type":"bid","timing":3.327711550394694,"energy":0.0,"effort_s":70.0,"start":1797824851.2161858,"end":1797824881.2161858},"r2":{"type":"decline","reason":"pinned to r1","lasting":true},"r4":{"type":"decline","reason":"resting after a failure; a drawer is jammed","lasting":true},"r3":{"type":"decline","reason":"pinned to r1","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(39,'edited','queued','{"at":1797824821.3335564,"kind":"edited","mission":"queued","by":"anonymous","text":"priority = urgent"}');
INSERT INTO "auction_notes" VALUES(40,'withdrawn','queued','{"at":1797824821.3335564,"kind":"withdrawn","mission":"queued","from_robot":"r1","text":"changed by an operator"}');
INSERT INTO "auction_notes" VALUES(41,'round','queued','{"at":1797824821.3406668,"kind":"round","mission":"queued","robot":"r1","round":11,"answers":{"r1":{"type":"bid","timing":19.318872849146526,"energy":0.0,"effort_s":149.95661854743958,"start":1797824871.2161858,"end":1797824891.2161858},"r4":{"type":"decline","reason":"resting after a failure; a drawer is jammed","lasting":true},"r3":{"type":"decline","reason":"pinned to r1","lasting":true},"r2":{"type":"decline","reason":"pinned to r1","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(42,'requested','reported','{"at":1797824821.3651853,"kind":"requested","mission":"reported","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(43,'round','reported','{"at":1797824821.3720694,"kind":"round","mission":"reported","robot":"r3","round":12,"answers":{"r1":{"type":"decline","reason":"pinned to r3","lasting":true},"r2":{"type":"decline","reason":"pinned to r3","lasting":true},"r3":{"type":"bid","timing":0.666825803120931,"energy":0.0,"effort_s":80.00238704681396,"start":1797824831.3675723,"end":1797824861.3675723},"r4":{"type":"decline","reason":"resting after a failure; a drawer is jammed","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(44,'started','reported','{"at":1797824821.3778834,"kind":"started","mission":"reported","robot":"r3"}');
INSERT INTO "auction_notes" VALUES(45,'requested','stopping','{"at":1797824821.398998,"kind":"requested","mission":"stopping","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(46,'round','stopping','{"at":1797824821.4045236,"kind":"round","mission":"stopping","robot":"r2","round":13,"answers":{"r1":{"type":"decline","reason":"pinned to r2","lasting":true},"r4":{"type":"decline","reason":"resting after a failure; a drawer is jammed","lasting":true},"r2":{"type":"bid","timing":0.00020340283711751302,"energy":0.0,"effort_s":60.00305104255676,"start":1797824821.402049,"end":1797824851.402049},"r3":{"type":"decline","reason":"pinned to r2","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(47,'started','stopping','{"at":1797824821.4101837,"kind":"started","mission":"stopping","robot":"r2"}');
INSERT INTO "auction_notes" VALUES(48,'round','waiting','{"at":1797824826.066472,"kind":"round","mission":"waiting","round":16,"answers":{"r1":{"type":"decline","reason":"lacks the capability ''flying''","lasting":true},"r2":{"type":"decline","reason":"lacks the capability ''flying''","lasting":true},"r3":{"type":"decline","reason":"lacks the capability ''flying''","lasting":true},"r4":{"type":"decline","reason":"lacks the capability ''flying''","lasting":true}},"text":"no bid: lacks the capability ''flying'' (r1, r2, r3, r4)"}');
INSERT INTO "auction_notes" VALUES(49,'lost',NULL,'{"at":1797824833.8408394,"kind":"lost","robot":"r5","since":1797824818.8400874,"text":"silent for 15 s"}');
INSERT INTO "auction_notes" VALUES(50,'interrupted','lost','{"at":1797824833.8408394,"kind":"interrupted","mission":"lost","robot":"r5","text":"r5 was lost: silent for 15 s"}');
INSERT INTO "auction_notes" VALUES(51,'lost',NULL,'{"at":1797824834.9215572,"kind":"lost","robot":"r6","since":1797824819.9200776,"text":"silent for 15 s"}');
INSERT INTO "auction_notes" VALUES(52,'withdrawn','retried','{"at":1797824834.9215572,"kind":"withdrawn","mission":"retried","from_robot":"r6","text":"r6 was lost: silent for 15 s"}');
INSERT INTO "auction_notes" VALUES(53,'round','retried','{"at":1797824834.942712,"kind":"round","mission":"retried","round":17,"answers":{"r4":{"type":"decline","reason":"pinned to r6","lasting":true},"r1":{"type":"decline","reason":"pinned to r6","lasting":true},"r2":{"type":"decline","reason":"pinned to r6","lasting":true},"r3":{"type":"decline","reason":"pinned to r6","lasting":true}},"text":"no bid: pinned to r6 (r1, r2, r3, r4)"}');
INSERT INTO "auction_notes" VALUES(54,'requested','asking','{"at":1797824834.971636,"kind":"requested","mission":"asking","by":"anonymous"}');
INSERT INTO "auction_notes" VALUES(55,'round','asking','{"at":1797824834.976473,"kind":"round","mission":"asking","robot":"r4","round":18,"answers":{"r4":{"type":"bid","timing":0.0,"energy":0.0,"effort_s":40.0,"start":1797824838.964134,"end":1797824858.964134},"r3":{"type":"decline","reason":"pinned to r4","lasting":true},"r2":{"type":"decline","reason":"pinned to r4","lasting":true},"r1":{"type":"decline","reason":"pinned to r4","lasting":true}}}');
INSERT INTO "auction_notes" VALUES(56,'cancelled','stopping','{"at":1797824834.9911184,"kind":"cancelled","mission":"stopping","robot":"r2","by":"anonymous","text":"cancelled on request"}');
CREATE TABLE auction_recurrences (
	id TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (id)
);
CREATE TABLE auction_robots (
	id TEXT NOT NULL, 
	body TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "auction_robots" VALUES('r5','{"id":"r5","place":"pharmacy","lost":"silent for 15 s"}');
INSERT INTO "auction_robots" VALUES('r3','{"id":"r3","place":"dock","in_fleet":true}');
INSERT INTO "auction_robots" VALUES('r4','{"id":"r4","place":"pharmacy","in_fleet":true,"received":["a12beae38af9.1"]}');
INSERT INTO "auction_robots" VALUES('r2','{"id":"r2","place":"pharmacy","in_fleet":true,"received":["3ad8a73a2bcd.1"]}');
INSERT INTO "auction_robots" VALUES('r6','{"id":"r6","place":"pharmacy","lost":"silent for 15 s"}');
INSERT INTO "auction_robots" VALUES('r1','{"id":"r1","place":"ward","in_fleet":true,"received":["95d5b0beb2d6.1"]}');
CREATE TABLE auction_state (
	schema_version INTEGER NOT NULL, 
	term BIGINT NOT NULL, 
	timezone TEXT NOT NULL, 
	closed TEXT NOT NULL
);
INSERT INTO "auction_state" VALUES(1,1,'Europe/Paris','[]');
CREATE INDEX auction_missions_by_status ON auction_missions (status, number);
CREATE INDEX auction_missions_open ON auction_missions (number) WHERE is_open = 1;
CREATE INDEX auction_notes_by_mission ON auction_notes (mission, number);
COMMIT;
